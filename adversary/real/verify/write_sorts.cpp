// Sorts of a list of their own. They too call it `t`, in a block.
#include "adversary/real/verify/step_writer.hpp"

namespace luaadv::real {
namespace {

std::string rankOfTurn(const step::Sorting& sorting) {
  using enum step::Sorting::Order;
  const std::string count = std::to_string(sorting.count);
  const std::string after = std::to_string(sorting.count + 1);
  std::string peak = "math.min(2 * i - 1, 2 * (" + after + " - i))";
  switch (sorting.order) {
  case Reversed: return after + " - i";
  case Rotated:
    return "(i + " + std::to_string(sorting.seed % sorting.count) + ") % " + count + " + 1";
  case Peak: return peak;
  case Valley: return after + " - " + peak;
  default: return "i";
  }
}

} // namespace

void StepWriter::sortAgainstAnAdversary(int count) {
  const std::string top = std::to_string(count + 1);
  line("local t, rank, n, pivot = {}, {}, 0, 0");
  loop(forRange(1, count), {"t[i] = i"});
  line("table.sort(t, function(x, y) -- An item gets its rank only when it has to.");
  line("  if not rank[x] and not rank[y] then n = n + 1; rank[x == pivot and x or y] = n end");
  line("  pivot = not rank[x] and x or not rank[y] and y or pivot");
  line("  return (rank[x] or " + top + ") < (rank[y] or " + top + ")");
  line("end)");
  loop(forRange(2, count), {"assert(rank[t[i - 1]] < (rank[t[i]] or " + top + "))"});
}

/// An expression that grows with `r`, from 0 to the count.
std::string StepWriter::elementOfRank(const step::Sorting& sorting) {
  using enum step::Sorting::Element;
  const std::int64_t largest = offer_.dialect.largestInteger;
  const int half = sorting.count / 2 + 1;
  switch (sorting.element) {
  case Integer: break;
  case Float: return "r + 0.5";
  case Mixed: return "r % 2 == 0 and r or r + 0.5";
  // Strings of one length compare as their numbers do.
  case String: return R"("k" .. 10000000 + r)";
  case Numeral: return R"(10000000 + r - r % 4 .. ("0"):rep(r % 4))";
  case Binary: return R"(("k\0"):rep(25) .. 10000000 + r)";
  case FarApart: return "(r - " + std::to_string(half) + ") * " + std::to_string(largest / half);
  case Largest: return std::to_string(largest - sorting.count) + " + r";
  case MixedLarge: return "r + (r % 2 == 0 and 2 ^ 53 or 1 << 53)";
  case Boolean: return "r > 2 and r or r == 2";
  case Object: return "setmetatable({r}, order)";
  }
  return "r";
}

void StepWriter::operator()(const step::Sorting& sorting) {
  using enum step::Sorting::Order;
  const auto count = static_cast<std::uint64_t>(sorting.count);
  script_.work +=
      2 * count * std::bit_width(count) + (sorting.order > Shuffled ? count * count / 4 : 0);
  openBlock();
  if (sorting.order == Adversary) return sortAgainstAnAdversary(sorting.count);

  const bool isPlain = sorting.element == step::Sorting::Element::Integer && sorting.ties == 1;
  const bool ofObjects = sorting.element == step::Sorting::Element::Object;
  const auto item = [&](const std::string& rank) { return isPlain ? rank : "item(" + rank + ")"; };
  if (ofObjects) line("local order = {__lt = function(x, y) return x[1] < y[1] end}");
  if (!isPlain)
    line("local function item(r) " +
         (sorting.ties > 1 ? "r = r - r % " + std::to_string(sorting.ties) + "; " : "") +
         "return " + elementOfRank(sorting) + " end");
  const std::string eachTurn = forRange(1, sorting.count);
  if (sorting.order == Strided) {
    line("local t, i = {}, 0");
    loop("for j = 1, " + std::to_string(count),
         {scatter(sorting.count, sorting.seed), "t[j] = " + item("i")});
  } else {
    line(sorting.order == Shuffled ? "local t, x = {}, " + std::to_string(sorting.seed)
                                   : "local t = {}");
    Lines statements = {"t[i] = " + item(rankOfTurn(sorting))};
    if (sorting.order == Shuffled)
      statements.insert(statements.end(),
                        {kNextRandom, "local j = x * 31 % i + 1", "t[i], t[j] = t[j], t[i]"});
    loop(eachTurn, statements);
  }
  std::string comparator = calleeTerm(comparatorTerm(sorting.comparator), sorting.callee);
  if (sorting.element == step::Sorting::Element::Boolean) {
    line("local before, rank = " + comparator + ", {[false] = 1, [true] = 2}");
    comparator = "function(x, y) return before(rank[x] or x, rank[y] or y) end";
  }
  line("table.sort(t" + (comparator.empty() ? "" : ", " + comparator) + ")");
  const std::string rank =
      sorting.comparator == step::Comparator::Greater ? std::to_string(count + 1) + " - i" : "i";
  const std::string inside = ofObjects ? "[1]" : "";
  loop(eachTurn, {"assert(t[i]" + inside + " == " + item(rank) + inside + ")"});
}

void StepWriter::operator()(const step::Disorder& disorder) {
  constexpr std::array kAnswers = {"true", "p <= q", "p ~= q", "x % 2 == 0"};
  const auto count = static_cast<std::uint64_t>(disorder.count);
  script_.work += count * count / 4;
  openBlock();
  line("local t, x, inside = {}, " + std::to_string(disorder.seed) + ", true");
  loop(forRange(1, disorder.count), {kNextRandom, "t[i] = x % " + std::to_string(count / 2 + 1)});
  line("pcall(table.sort, t, function(p, q)");
  line("  inside = inside and p and q; assert(inside); " + kNextRandom + "; return " +
       kAnswers[static_cast<std::size_t>(disorder.answer)]);
  line("end)");
  line("assert(inside and t[0] == nil and #t == " + std::to_string(count) + ")");
}

} // namespace luaadv::real
