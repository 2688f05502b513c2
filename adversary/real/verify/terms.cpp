#include "adversary/real/verify/terms.hpp"

#include "core/case/writer.hpp"

#include <cmath>

namespace luaadv::real {
namespace {

/// Gives the numbers in long strings three digits.
constexpr std::int64_t kFirstOfOneLength = 100;

struct ObjectList {
  const char* name;
  const char* maker;
};

ObjectList objectListOf(Sort sort) {
  if (sort == Sort::Table) return {"tables", "{1}"};
  if (sort == Sort::Closure) return {"closures", "function() return i end"};
  return {"coroutines", "coroutine.create(function() end)"};
}

std::string floatTerm(double number) {
  // gopher-lua's math.huge is finite, and it takes 1/0 for 1/-0.0 if it has seen that constant.
  if (std::isinf(number)) return number > 0 ? "2 ^ 1024" : "-2 ^ 1024";
  return luaLiteral(Value::real(number), StringPool());
}

} // namespace

std::string Terms::Index::text(std::int64_t more) const {
  return inLoop ? luaSum({{1, "i"}, {offset + more, ""}}) : std::to_string(offset + more);
}

std::string Terms::Index::operand(std::int64_t more) const {
  return inLoop && offset + more != 0 ? "(" + text(more) + ")" : text(more);
}

std::string Terms::integer(std::int64_t number) {
  const Dialect& dialect = offer_.dialect;
  if (dialect.hasIntegers && number < -dialect.largestInteger) return "math.mininteger";
  if (!dialect.hasIntegers || number < dialect.largestInteger) return std::to_string(number);
  namedLargestInteger_ = true;
  return "math.maxinteger";
}

std::string Terms::member(Sort sort, Index index) {
  constexpr std::array kBuiltinNames = {"print", "type", "next", "assert", "select"};
  constexpr std::array kFileNames = {"io.stdin", "io.stdout", "io.stderr"};
  const auto place = static_cast<std::size_t>(index.offset);
  usesPad_ = usesPad_ || (sort >= Sort::LongHead && sort <= Sort::LongTail);
  switch (sort) {
  case Sort::Nil: return "nil";
  case Sort::Boolean: return place != 0 ? "true" : "false";
  case Sort::Integer: return index.inLoop ? index.text() : integer(index.offset);
  case Sort::Float:
    // The compiler of Lua 5.1 would take every later 0 of the function for this constant.
    if (Datum{sort, index.offset} == Datum::real(-0.0) && offer_.manual == Manual::Lua51 &&
        !offer_.hasCompiler)
      return R"(tonumber("-0.0"))";
    return floatTerm(Datum{sort, index.offset}.asDouble());
  case Sort::Name:
    if (place < kOddNames.size()) return luaString(kOddNames[place]);
    return "\"f" + index.text() + "\"" + (variation_ == Variation::Names ? salt() : "");
  case Sort::Event: return luaString(kEventNames[place]);
  case Sort::Text: return "\"k\" .. " + index.operand() + salt();
  case Sort::Repeat: return "(\"y\"):rep(" + index.text(1) + ")";
  case Sort::LongHead: return index.operand(kFirstOfOneLength) + " .. pad" + salt();
  case Sort::LongMiddle: return "pad .. " + index.operand(kFirstOfOneLength) + salt() + " .. pad";
  case Sort::LongTail: return "pad" + salt() + " .. " + index.operand(kFirstOfOneLength);
  case Sort::Builtin: return kBuiltinNames.at(place);
  case Sort::Userdata: return kFileNames.at(place);
  case Sort::Handler: usesHandler_ = true; return "seven";
  case Sort::Pointer: return "debug.upvalueid(" + member(Sort::Closure, index) + ", 1)";
  case Sort::FreshTable: return "{" + index.text() + "}";
  case Sort::Young: usesYoung_ = true; return "young(" + index.text() + ")";
  case Sort::FreshClosure: return "function() return " + index.text() + " end";
  case Sort::Table:
  case Sort::Closure:
  case Sort::Coroutine: break;
  }
  highestObject_[sort] = std::max(highestObject_[sort], index.offset);
  return objectListOf(sort).name + ("[" + index.text() + "]");
}

std::string Terms::key(Datum key) {
  hashesVary_ = hashesVary_ || key.sort > Sort::Float;
  // A traversal looks inside each table that is a key, to see that it has not been freed.
  return key.sort == Sort::FreshTable ? "{1}" : value(key);
}

std::string Terms::key(const Keys& keys) {
  const Datum origin = keys.origin;
  std::string highest = key(keys.at(std::max(keys.first, keys.last)));
  if (keys.count() == 1 || origin.sort == Sort::FreshTable) return highest;
  if (!origin.isNumber()) return member(origin.sort, {0, true});
  if (origin == Datum::integer(0)) return luaSum({{keys.scale, "i"}});
  return value(origin) + (keys.scale < 0 ? " - " : " + ") + luaSum({{std::abs(keys.scale), "i"}});
}

std::string Terms::value(Datum value) { return member(value.sort, {value.index}); }

std::string Terms::value(Datum value, const Keys& keys) {
  return keys.count() == 1 ? this->value(value.inTurn(keys.first)) : valueInLoop(value);
}

std::string Terms::valueInLoop(Datum value) {
  return member(value.sort, {value.index, value.inTurn(1) != value});
}

std::string Terms::condition(const std::string& expression, Sort sort, Index index) {
  if (sort == Sort::FreshTable) return expression + "[1] == " + index.text();
  if (sort == Sort::Young) return "alive[" + expression + "] == " + index.text();
  if (sort == Sort::FreshClosure) return expression + "() == " + index.text();
  return expression + " == " + member(sort, index);
}

std::string Terms::is(const std::string& expression, Datum value) {
  return condition(expression, value.sort, {value.index});
}

std::string Terms::isInLoop(const std::string& expression, Datum value) {
  return condition(expression, value.sort, {value.index, value.inTurn(1) != value});
}

std::vector<std::string> Terms::objects() const {
  std::vector<std::string> lines;
  for (const auto& [sort, highest] : highestObject_) {
    const auto [name, maker] = objectListOf(sort);
    lines.push_back("local " + std::string(name) + " = {}");
    lines.push_back("for i = 0, " + std::to_string(highest) + " do " + name + "[i] = " + maker +
                    " end");
  }
  return lines;
}

std::vector<std::string> Terms::holders() const {
  std::vector<std::string> names;
  if (usesHandler_) names.emplace_back("seven");
  for (const auto& [sort, highest] : highestObject_) names.emplace_back(objectListOf(sort).name);
  return names;
}

std::vector<std::string> Terms::constants() const {
  std::vector<std::string> lines;
  if (usesPad_) lines.emplace_back(R"(local pad = ("x\0"):rep(25))");
  if (usesYoung_) // The call leaves no copy on the stack, where the collector would find it.
    lines.insert(lines.end(),
                 {R"(local alive = setmetatable({}, {__mode = "k"}))",
                  "local function young(i) local o = {i}; alive[o] = i; return o end"});
  if (usesHandler_)
    lines.push_back("local function seven() return " + std::to_string(kHandled.index) + " end");
  return lines;
}

} // namespace luaadv::real
