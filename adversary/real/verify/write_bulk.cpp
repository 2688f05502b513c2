// Steps on a large table of their own. They too call it `t`, in a block.
#include "adversary/real/verify/step_writer.hpp"
#include "adversary/support/format.hpp"
#include "core/case/writer.hpp"

#include <algorithm>
#include <numeric>

namespace luaadv::real {
namespace {

using Bulk = step::Bulk;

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

} // namespace

std::string scatter(int count, int seed) {
  int stride = count / 3 + seed % count;
  while (std::gcd(stride, count) != 1) ++stride;
  return "i = (i + " + std::to_string(stride - 1) + ") % " + std::to_string(count) + " + 1";
}

void StepWriter::construct(const Bulk& bulk) {
  const std::string count = std::to_string(bulk.count);
  const std::string value = valueOf(bulk, numberOfTurn(bulk));
  const std::string eachTurn = forRange(1, bulk.count);
  const auto compile = [&](const std::string& before, const std::string& items,
                           const std::string& argument) {
    line("local t = assert((loadstring or load)(\"" + before + "return {\" .. " + items + " .. \"" +
         (bulk.endsInACall ? "[0]=0,select(1,7,8)" : "") + "}\"))(" + argument + ")");
    if (!bulk.endsInACall) return;
    line("local n = " + (bulk.isList() ? count : "0") +
         "; assert(t[0] == 0 and t[n + 1] == 7 and t[n + 2] == 8)");
    line("t[0], t[n + 1], t[n + 2] = nil");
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
    loop(eachTurn,
         {"items[i] = " + terms_.key(bulk.keys(1, 2)) + " .. \"=\" .. " + value + " .. \",\""});
    return compile("", "table.concat(items)", "");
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
  const auto probeBy = [&](step::Route route) {
    loop(forRange(last, held->first, -held->stride * (held->count() / kProbes + 1)),
         {"local k = " + key + "; local v = t[k]",
          assignment("k", "nil", keys, route) + "; assert(t[k] == nil)",
          assignment("k", "v", keys, route) + "; assert(t[k] == v and " + slot("k", keys, route) +
              " == v)"});
  };
  for (const step::Route route : Bulk::kRoutes)
    if (bulk.probes.has(route)) probeBy(route);
  if (!bulk.checks.has(Bulk::Check::Metatables)) return;
  for (const std::string fields : {"", "__index = rawget, __newindex = rawset"}) {
    line("setmetatable(t, {" + fields + "})");
    probeBy(step::Route::Index);
  }
  if (offer_.dialect.features.has(Feature::LaterEvents))
    line("assert(#setmetatable(t, {__len = function() return -1 end}) == -1)");
  line("setmetatable(t, nil)");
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
    line("local n = 0; for k, v in next, t, nil do n = n + 1; assert(t[k] == v and n <= " +
         std::to_string(held) + ") end");
    line("assert(n == " + std::to_string(held) + ")");
  }
  if (bulk.checks.has(Ipairs)) countWithIpairs(length.value_or(0));
  if (bulk.checks.has(Concat)) {
    line("local n = 0");
    loop(R"(for item in table.concat(t, ","):gmatch("[^,]+"))",
         {"n = n + 1", "assert(tonumber(item) == t[n])"});
    line("assert(n == " + std::to_string(length.value_or(0)) + ")");
  }
  if (bulk.checks.has(Falses)) checkFalses(bulk.checks.has(Length) ? length : std::nullopt, held);
}

void StepWriter::checkFalses(std::optional<int> length, int held) {
  line("for k in next, t, nil do t[k] = false end");
  line("local n = 0; for k, v in next, t, nil do n = n + 1; assert(v == false and t[k] == v) end");
  line("assert(n == " + std::to_string(held) +
       (length ? " and #t == " + std::to_string(*length) : "") + ")");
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
    // A rehash may leave the array part alone unless some key could belong in it.
    const bool mayShrink =
        bulk.isList() && bulk.edit >= Bulk::Edit::KeepHead && bulk.edit <= Bulk::Edit::Comb;
    const std::string far = "t[" + std::to_string(2 * bulk.count + 2) + "] = ";
    if (mayShrink) line(far + "true");
    const std::int64_t beyond = std::min<std::int64_t>(bulk.scale, 0) * (bulk.count + 1);
    loop(forRange(1, bulk.strangers), {"t[" + luaSum({{beyond, ""}, {-1, "i"}}) + "] = true"});
    if (mayShrink) line(far + "nil");
  }
  if (bulk.collects) line("collectgarbage()");
  if (bulk.collects && bulk.freshValues && !bulk.fades())
    line(forRange(1, bulk.count) +
         " do local _ = {0} end -- Takes the place of any that was freed.");
  check(bulk, key);
}

void StepWriter::operator()(step::LongString string) {
  constexpr int kPlaces = 300; // Every one of a string whose length just outgrows a byte.
  constexpr int kBytesForOneOperation = 8;
  const std::string count = std::to_string(string.count);
  script_.work += static_cast<std::uint64_t>(kPlaces * (string.count / kBytesForOneOperation + 1));
  openBlock();
  line(R"(local s = ("x"):rep()" + count + ")");
  if (string.use == step::LongString::Use::Concat) {
    line(R"(assert(table.concat({s, "a", s, 1, s}, ",") == s .. ",a," .. s .. ",1," .. s))");
    return line(R"(assert(table.concat({"a", "b", "c"}, s) == "a" .. s .. "b" .. s .. "c"))");
  }
  line("local t = {[s] = 1}");
  loop(forRange(string.count, 1, -(string.count / kPlaces + 1)),
       {R"(assert(t[s:sub(1, i - 1) .. "y" .. s:sub(i + 1)] == nil))"});
  line(R"(for i = 0, 16 do assert(t[s .. ("x"):rep(2 ^ i)] == nil) end)");
  line(R"(assert(t[s:sub(2)] == nil and t["x" .. s:sub(2)] == 1))");
}

} // namespace luaadv::real
