// Turns addresses in a build into lines of its source, with addr2line.
#pragma once

#include "adversary/layers.hpp"

#include <cstdint>
#include <map>
#include <mutex>
#include <span>
#include <string>
#include <vector>

namespace luaadv::real {

struct CodeAddress {
  std::string object; ///< A program or a shared library.
  std::uint64_t offset = 0;

  friend auto operator<=>(const CodeAddress&, const CodeAddress&) = default;
};

struct SourceFrame {
  std::string function;
  std::string file; ///< As the compiler saw its path.
  std::uint32_t line = 0;
};

/// Remembers what it has looked up. Any thread may call.
class Symbolizer {
public:
  /// Looks many up at once, which takes no longer than one.
  void learn(std::span<const CodeAddress> addresses) const;
  /// The frames of a stack that lie in the tree, innermost first, with those that were inlined.
  std::vector<SourceFrame> framesOf(std::span<const CodeAddress> stack) const;

private:
  mutable std::mutex mutex_;
  mutable std::map<CodeAddress, std::vector<SourceFrame>> known_;
};

} // namespace luaadv::real
