// Steps on a large table of their own. They too call it `t`, in a block.
#include "adversary/real/verify/step_writer.hpp"
#include "adversary/support/format.hpp"
#include "core/case/writer.hpp"

#include <algorithm>
#include <numeric>

namespace luaadv {
namespace {

using Bulk = step::Bulk;

std::string forRange(int first, int last, int stride = 1) {
  return "for i = " + std::to_string(first) + ", " + std::to_string(last) +
         (stride == 1 ? "" : ", " + std::to_string(stride));
}

/// Takes `i` to another of 1 to `count`, and meets each before it returns.
std::string scatter(int count, int seed) {
  int stride = count / 3 + seed % count;
  while (std::gcd(stride, count) != 1) ++stride;
  return "i = (i + " + std::to_string(stride - 1) + ") % " + std::to_string(count) + " + 1";
}

std::string numberIn(const Bulk& bulk, const std::string& value) {
  return bulk.freshValues ? value + "[1]" : value;
}
std::string numberOfTurn(const Bulk& bulk, int offset = 0) {
  return bulk.isPeriodic() ? "i % " + std::to_string(Bulk::kPeriod)
                           : luaSum({{1, "i"}, {offset, ""}});
}
std::string valueOf(const Bulk& bulk, const std::string& number) {
  return bulk.freshValues ? "{" + number + "}" : number;
}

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

void StepWriter::construct(const Bulk& bulk) {
  const std::string count = std::to_string(bulk.count);
  const std::string value = valueOf(bulk, numberOfTurn(bulk));
  const std::string eachTurn = forRange(1, bulk.count);
  const auto compile = [&](const std::string& before, const std::string& items,
                           const std::string& argument) {
    line("local t = assert((loadstring or load)(\"" + before + "return {\" .. " + items +
         " .. \"}\"))(" + argument + ")");
  };
  if (bulk.fill == Bulk::Fill::Literals) {
    std::string period;
    for (int turn = 1; turn <= Bulk::kPeriod; ++turn)
      period += std::to_string(turn % Bulk::kPeriod) + ",";
    return compile("",
                   "(\"" + period + "\"):rep(" + std::to_string(bulk.count / Bulk::kPeriod + 1) +
                       "):sub(1, 2 * " + count + ")",
                   "");
  }
  if (bulk.fill == Bulk::Fill::Calls) {
    line("local i = 0; local function f() i = i + 1; return " + value + " end");
    return compile("local f = ...; ", "(\"(f()),\"):rep(" + count + ")", "f");
  }
  line("local items = {}");
  if (bulk.fill == Bulk::Fill::Fields) {
    loop(eachTurn, {"items[i] = " + terms_.key(bulk.keys(1, 2)) + " .. \"=\" .. " + value});
    return compile("", R"(table.concat(items, ","))", "");
  }
  loop(eachTurn, {"items[i] = " + value});
  const std::string results = unpackName() + "(items, 1, " + count + ")";
  if (bulk.fill == Bulk::Fill::Spread) return line("local t = {" + results + "}");
  line(std::string("local t = ") +
       (bulk.fill == Bulk::Fill::Pack ? "table.pack" : "(function(...u) return u end)") + "(" +
       results + "); assert(t.n == " + count + "); t.n = nil");
}

void StepWriter::fill(const Bulk& bulk, const std::string& key) {
  using enum Bulk::Fill;
  step::Start start{bulk.presized.value_or(step::Maker::Constructor)};
  (bulk.isList() ? start.slots : start.nodes) = bulk.count;
  line("local t = " + weakened(maker(start), bulk.weakness));
  const std::string value = valueOf(bulk, "i");
  const std::string eachTurn = forRange(1, bulk.count);
  if (bulk.fill == Append) return loop(eachTurn, {"t[#t + 1] = " + value});
  if (bulk.fill == Insert) return loop(eachTurn, {"table.insert(t, " + value + ")"});
  const std::string write = assignment(key, value, bulk.keys(1, bulk.count), bulk.route);
  if (bulk.fill != Scattered)
    return loop(bulk.fill == Up ? eachTurn : forRange(bulk.count, 1, -1), {write});
  line("local i = 0");
  loop("for _ = 1, " + std::to_string(bulk.count), {scatter(bulk.count, 0), write});
}

void StepWriter::edit(const Bulk& bulk, const std::string& key) {
  using enum Bulk::Edit;
  const std::string count = std::to_string(bulk.count);
  const std::string at = std::to_string(bulk.at);
  const std::string after = std::to_string(bulk.at + 1);
  const auto write = [&](int first, int last, const std::string& value) {
    loop(forRange(first, last), {assignment(key, value, bulk.keys(1, bulk.count), bulk.route)});
  };
  switch (bulk.edit) {
  case None: return;
  case Overwrite: return write(1, bulk.count, valueOf(bulk, "i + 1"));
  case KeepHead: return write(bulk.at + 1, bulk.count, "nil");
  case KeepTail: return write(1, bulk.at - 1, "nil");
  case KeepEnds: return write(bulk.at + 1, bulk.count - bulk.at, "nil");
  case Comb:
    return loop("for k, v in next, t, nil",
                {"if " + numberIn(bulk, "v") + " % 2 == 0 then t[k] = nil end"});
  case Outlier:
    return line("t[" + std::to_string(bulk.outlier()) +
                "] = " + valueOf(bulk, std::to_string(bulk.outlier())));
  case Insert:
    return line("table.insert(t, " + at + ", " + valueOf(bulk, std::to_string(bulk.count + 1)) +
                ")");
  case Remove:
    return line("assert(" + numberIn(bulk, "table.remove(t, " + at + ")") + " == " + at + ")");
  case MoveUp: return line("table.move(t, 1, " + count + ", " + after + ")");
  case MoveDown: return line("table.move(t, " + after + ", " + count + ", 1)");
  case Copy: return line("t = table.move(t, 1, " + count + ", " + at + ", {})");
  }
}

void StepWriter::probe(const Bulk& bulk, const std::string& key) {
  constexpr int kProbes = 40; // Half the nodes lie in the upper half, so some of these do.
  const std::vector<BulkRange> ranges = rangesOf(bulk);
  const auto held = std::find_if(ranges.rbegin(), ranges.rend(),
                                 [](const BulkRange& range) { return range.offset.has_value(); });
  if (held == ranges.rend()) return;
  const int last = held->first + (held->count() - 1) * held->stride;
  const Keys keys = bulk.keys(1, bulk.count);
  for (const step::Route route : Bulk::kRoutes)
    if (bulk.probes.has(route))
      loop(forRange(last, held->first, -held->stride * (held->count() / kProbes + 1)),
           {"local k = " + key + "; local v = t[k]",
            assignment("k", "nil", keys, route) + "; assert(t[k] == nil)",
            assignment("k", "v", keys, route) + "; assert(t[k] == v and " + slot("k", keys, route) +
                " == v)"});
}

void StepWriter::callTheLibraryAtTheEnd(const Bulk& bulk, int length) {
  line("local n = " + std::to_string(length) + "; local x, y = t[n - 1], t[n]");
  line("table.insert(t, n, 0); table.insert(t, -1); assert(t[n] == 0 and t[n + 1] == y)");
  line("assert(table.remove(t) == -1 and table.remove(t, n) == 0 and t[n] == y and t[n + 1] == "
       "nil)");
  line("assert(select(2, " + unpackName() + "(t, n - 1)) == y)");
  if (!bulk.freshValues) line(R"(assert(table.concat(t, " ", n - 1) == x .. " " .. y))");
}

void StepWriter::check(const Bulk& bulk, const std::string& key) {
  using enum Bulk::Check;
  const std::optional<int> length = lengthOf(bulk);
  probe(bulk, key);
  if (bulk.checks.has(Library)) callTheLibraryAtTheEnd(bulk, length.value_or(0));
  int held = bulk.strangers;
  for (const BulkRange& range : rangesOf(bulk)) {
    if (range.offset) held += range.count();
    const bool isEdge = range.first == 0 || (range.first > bulk.count && !range.offset);
    if (!bulk.checks.has(isEdge ? Edges : Reads)) continue;
    const std::string read = slot(key, bulk.keys(1, bulk.count), bulk.route);
    loop(forRange(range.first, range.last, range.stride),
         {"assert(" +
          (range.offset ? numberIn(bulk, read) + " == " + numberOfTurn(bulk, *range.offset)
                        : read + " == nil") +
          ")"});
  }
  if (bulk.checks.has(Length)) {
    needs_.border = needs_.border || !length;
    line(length ? "assert(#t == " + std::to_string(*length) + ")" : "border(t)");
  }
  if (bulk.checks.has(Walk)) {
    line("local n = 0; for k, v in next, t, nil do n = n + 1; assert(t[k] == v) end");
    line("assert(n == " + std::to_string(held) + ")");
  }
  if (bulk.checks.has(Ipairs)) countWithIpairs(length.value_or(0));
  if (!bulk.checks.has(Concat)) return;
  line("local n = 0");
  loop(R"(for item in table.concat(t, ","):gmatch("[^,]+"))",
       {"n = n + 1", "assert(tonumber(item) == t[n])"});
  line("assert(n == " + std::to_string(length.value_or(0)) + ")");
}

void StepWriter::operator()(const Bulk& bulk) {
  // A few passes, each of which may miss the cache, and may make a string for each key.
  constexpr std::uint64_t kWorkOfATurn = 8;
  const bool makesStrings = bulk.sort == Sort::Text || bulk.checks.has(Bulk::Check::Concat) ||
                            bulk.route > step::Route::Raw;
  script_.work += kWorkOfATurn * static_cast<std::uint64_t>(bulk.count) *
                  (makesStrings || bulk.freshValues ? 3 : 1);
  const std::string key = terms_.key(bulk.keys(0, bulk.count + 1));
  openBlock();
  if (bulk.fill >= Bulk::Fill::Literals)
    construct(bulk);
  else
    fill(bulk, key);
  edit(bulk, key);
  if (bulk.strangers > 0) {
    const std::int64_t beyond = std::min<std::int64_t>(bulk.scale, 0) * (bulk.count + 1);
    loop(forRange(1, bulk.strangers), {"t[" + luaSum({{beyond, ""}, {-1, "i"}}) + "] = true"});
  }
  if (bulk.collects) line("collectgarbage()");
  if (bulk.collects && bulk.freshValues && !bulk.fades())
    line(forRange(1, bulk.count) +
         " do local _ = {0} end -- Takes the place of any that was freed.");
  check(bulk, key);
}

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

void StepWriter::operator()(const step::Sorting& sorting) {
  using enum step::Sorting::Order;
  // Strings of one length compare as their numbers do.
  constexpr std::array kElements = {"r", "r + 0.5", "r % 2 == 0 and r or r + 0.5",
                                    R"("k" .. 10000000 + r)", "setmetatable({r}, order)"};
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
         "return " + kElements[static_cast<std::size_t>(sorting.element)] + " end");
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
  const std::string comparator = comparatorTerm(sorting.comparator);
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

} // namespace luaadv
