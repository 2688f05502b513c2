// Reads Callgrind's format. A line `name=(id) text` sets a part of the current place, and gives the
// text only the first time. A line of numbers is a source line and its instructions. After `calls=`
// those are what a call cost in all, and so are counted elsewhere too.

#include "adversary/real/measure/callgrind.hpp"

#include "adversary/support/format.hpp"

#include <unordered_map>

namespace luaadv::real {
namespace {

class NameTable {
public:
  std::string_view resolve(std::string_view text) {
    const std::size_t close = text.find(')');
    if (!text.starts_with('(') || close == text.npos) return text;
    std::string_view& name = names_[text.substr(0, close)];
    if (close + 2 < text.size()) name = text.substr(close + 2);
    return name;
  }

private:
  std::unordered_map<std::string_view, std::string_view> names_;
};

class DumpReader {
public:
  explicit DumpReader(const std::filesystem::path& ownFolder) : ownFolder_(ownFolder) {}

  std::vector<Count> read(std::string_view text) && {
    for (std::size_t end = 0; (end = text.find('\n')) != text.npos; text.remove_prefix(end + 1)) {
      const std::string_view line = text.substr(0, end);
      if (line.starts_with("desc: Trigger: ")) {
        current_ = {};
        marked_ = line.find("--dump-before") != line.npos;
      } else if (line.starts_with("totals:")) {
        std::string_view total = line.substr(line.find(':') + 1);
        current_.amount = takeNumber(total);
        if (marked_) dumps_.push_back(std::move(current_));
      } else if (!ownFolder_.empty() && !line.empty()) {
        std::isdigit(static_cast<unsigned char>(line[0])) != 0 ? addCost(line) : setPlace(line);
      }
    }
    return std::move(dumps_);
  }

private:
  void setPlace(std::string_view line) {
    const std::size_t equals = line.find('=');
    if (equals == line.npos) return;
    const std::string_view key = line.substr(0, equals);
    const std::string_view value = line.substr(equals + 1);
    if (key == "ob") inOwnObject_ = objects_.resolve(value).starts_with(ownFolder_);
    if (key == "cob") callsOutside_ = !objects_.resolve(value).starts_with(ownFolder_);
    if (key == "fl" || key == "fi" || key == "fe") file_ = files_.resolve(value);
    if (key == "cfi" || key == "cfl") files_.resolve(value);
    if (key == "cfn") functions_.resolve(value);
    if (key == "fn") function_ = functions_.resolve(value);
    if (key == "calls") isCall_ = true;
    // A call that began before the mark, such as the one that leads to `main`, holds everything.
    if (key == "calls" && value.starts_with("0 ")) callsOutside_ = false;
  }

  void addCost(std::string_view line) {
    const auto number = static_cast<std::uint32_t>(takeNumber(line));
    if (inOwnObject_ && (!isCall_ || callsOutside_)) {
      const bool hasLine = number > 0 && !file_.ends_with(".S");
      const std::string_view symbol = function_.substr(0, function_.find_first_of("'("));
      current_.profile[hasLine ? CodePlace{std::string(file_), number}
                               : CodePlace{.symbol = std::string(symbol)}] += takeNumber(line);
    }
    isCall_ = callsOutside_ = false;
  }

  std::string ownFolder_;
  NameTable objects_;
  NameTable files_;
  NameTable functions_;
  std::string_view file_;
  std::string_view function_;
  bool inOwnObject_ = false;
  bool isCall_ = false;
  bool callsOutside_ = false;
  bool marked_ = false;
  Count current_;
  std::vector<Count> dumps_;
};

} // namespace

std::vector<Count> callgrindDumps(std::string_view text, const std::filesystem::path& ownFolder) {
  return DumpReader(ownFolder).read(text);
}

} // namespace luaadv::real
