#include "adversary/real/build/symbols.hpp"

#include "adversary/real/build/snapshot.hpp"
#include "adversary/real/process/helper.hpp"
#include "adversary/support/format.hpp"

#include <sstream>

namespace luaadv::real {

void Symbolizer::learn(std::span<const CodeAddress> addresses) const {
  const std::scoped_lock lock(mutex_);
  std::map<std::string, std::ostringstream> asked;
  for (const CodeAddress& address : addresses)
    if (known_.try_emplace(address).second)
      asked[address.object] << std::hex << address.offset << '\n';
  for (const auto& [object, offsets] : asked) {
    // It answers with the address, and then a function and a place for each frame.
    std::istringstream answer(
        runHelper({{"addr2line", "-afiC", "-e", object}, {}, {}, offsets.str()}).output);
    CodeAddress address{object};
    for (std::string line, place; std::getline(answer, line);)
      if (line.starts_with("0x")) {
        address.offset = std::stoull(line, nullptr, 16);
      } else if (std::getline(answer, place) && place.starts_with(kVirtualRoot)) {
        const std::size_t colon = place.rfind(':');
        std::string_view number = std::string_view(place).substr(colon + 1);
        known_[address].push_back({line.substr(0, line.find('(')), place.substr(0, colon),
                                   static_cast<std::uint32_t>(takeNumber(number))});
      }
  }
}

std::vector<SourceFrame> Symbolizer::framesOf(std::span<const CodeAddress> stack) const {
  learn(stack);
  const std::scoped_lock lock(mutex_);
  std::vector<SourceFrame> frames;
  for (const CodeAddress& address : stack)
    frames.insert(frames.end(), known_[address].begin(), known_[address].end());
  return frames;
}

} // namespace luaadv::real
