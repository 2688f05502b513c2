#include "adversary/real/review/hints.hpp"

#include "adversary/programs/tuning.hpp"

#include <algorithm>
#include <charconv>

namespace luaadv::real {
namespace {

/// Every hunt has the smaller ones, and no key is larger.
constexpr Interval kHintRange{5, std::int64_t{1} << 44};
constexpr Interval kLogarithms{5, 32};

/// `64 * 1024` and `1u << 20` count as one number too.
void addNumbers(std::string_view code, std::set<std::int64_t>& numbers) {
  double last = 0;
  const char* lastEnd = code.data();
  for (const std::string_view word : identifiersIn(code)) {
    const bool isHex = word.starts_with("0x") || word.starts_with("0X");
    std::int64_t number = 0;
    std::from_chars(word.data() + (isHex ? 2 : 0), word.data() + word.size(), number,
                    isHex ? 16 : 10);
    std::string between(lastEnd, word.data());
    std::erase_if(between,
                  [](char letter) { return letter == ' ' || letter == '(' || letter == ')'; });
    const auto value = static_cast<double>(number);
    const bool isLogarithm = number >= kLogarithms.low && number <= kLogarithms.high;
    const double power = isLogarithm ? static_cast<double>(std::int64_t{1} << number) : 0;
    last = last > 0 && between == "*" ? last * value : between == "<<" ? last * power : value;
    lastEnd = word.data() + word.size();
    for (const double one : {value, power, last})
      if (one >= kHintRange.low && one <= kHintRange.high)
        numbers.insert(static_cast<std::int64_t>(one));
  }
}

} // namespace

std::vector<std::int64_t> hintsIn(const Patch& patch) {
  std::set<std::int64_t> numbers;
  for (const FilePatch& file : patch.files())
    for (const Hunk& hunk : file.hunks)
      for (const Side side : kSides)
        for (const TreeLine& where : linesIn(file, hunk, side)) {
          const std::string& code = patch.at(side, where).code;
          addNumbers(code, numbers);
          for (const std::string_view name : identifiersIn(code))
            for (const TreeLine& line : patch.definitionOf(side, name))
              addNumbers(patch.at(side, line).code, numbers);
        }
  return {numbers.begin(), numbers.end()};
}

} // namespace luaadv::real
