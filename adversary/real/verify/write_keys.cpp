// Steps that write, read and traverse keys.
#include "adversary/real/verify/step_writer.hpp"
#include "adversary/real/verify/tuning.hpp"
#include "adversary/support/format.hpp"

#include <algorithm>

namespace luaadv::real {
namespace {

std::string identifierIn(const std::string& quoted) { return quoted.substr(1, quoted.size() - 2); }

} // namespace

std::string StepWriter::maker(const step::Start& start) {
  script_.work += start.items.size() + start.fields.size();
  const std::string slots = std::to_string(start.slots);
  const std::string room = slots + ", " + std::to_string(start.nodes);
  if (start.maker == step::Maker::New) {
    needs_.tableNew = true;
    return "new(" + room + ")";
  }
  if (start.maker == step::Maker::Api) return api(ApiFunction::Create) + "(" + room + ")";
  // Elsewhere its second argument is a value to fill the table with.
  if (start.maker == step::Maker::Create)
    return "table.create(" + (offer_.manual >= Manual::Lua55 ? room : slots) + ")";

  Lines items;
  for (const Datum item : start.items) items.push_back(terms_.value(item));
  if (start.maker == step::Maker::Pack) return "table.pack(" + joined(items, ", ") + ")";
  if (start.maker == step::Maker::Varargs)
    return "(function(...u) return u end)(" + joined(items, ", ") + ")";
  Lines fields;
  for (const auto& [key, value] : start.fields)
    fields.push_back("[" + terms_.key(key) + "] = " + terms_.value(value));
  if (start.spread > 0) {
    (items.end() - start.spread)->insert(0, "select(1, ");
    items.back() += ")";
  }
  items.insert(start.spread > 0 ? items.begin() : items.end(), fields.begin(), fields.end());
  return "{" + joined(items, ", ") + "}";
}

std::string StepWriter::weakened(const std::string& table, step::Weakness weakness) {
  constexpr std::array kModes = {"", "k", "v", "kv", "vk"};
  if (weakness == step::Weakness::None) return table;
  return "setmetatable(" + table + ", {__mode = \"" + kModes[static_cast<std::size_t>(weakness)] +
         "\"})";
}

void StepWriter::operator()(const step::Start& start) {
  line((std::exchange(hasTable_, true) ? "t = " : "local t = ") +
       weakened(maker(start), start.weakness));
  hasMetatable_ = hasYoungMetatable_ = hasBehind_ = isOld_ = false;
}

std::optional<StepWriter::ApiFunction> StepWriter::apiGetterOf(step::Route route) {
  switch (route) {
  case step::Route::Api: return ApiFunction::RawGetIndex;
  case step::Route::ApiIndex: return ApiFunction::GetIndex;
  case step::Route::Field: return ApiFunction::GetField;
  case step::Route::ApiKey: return ApiFunction::GetKey;
  case step::Route::ApiPointer: return ApiFunction::GetPointer;
  default: return std::nullopt;
  }
}

step::Route StepWriter::usable(step::Route route) const {
  const bool needsAName = route == step::Route::Global || route == step::Route::Method;
  return needsAName && script_.variation == Variation::Names ? step::Route::Index : route;
}

std::string StepWriter::external(const std::string& key, const Keys& keys) {
  needs_.external = true;
  script_.work += verifying::kWorkOfAnExternalString * static_cast<std::uint64_t>(keys.count());
  return "external(" + key + ")";
}

std::string StepWriter::slot(const std::string& key, const Keys& keys, step::Route route) {
  if (route == step::Route::ExternalByApi)
    return slot(external(key, keys), keys, step::Route::ApiKey);
  if (const auto getter = apiGetterOf(route)) return api(*getter) + "(t, " + key + ")";
  switch (usable(route)) {
  case step::Route::External: return "t[" + external(key, keys) + "]";
  case step::Route::Raw: return "rawget(t, " + key + ")";
  case step::Route::Behind: return behind() + "[" + key + "]";
  case step::Route::Userdata: return api(ApiFunction::Userdata) + "({__index = t})[" + key + "]";
  case step::Route::Upvalue: return "(function() return t[" + key + "] end)()";
  case step::Route::Global:
    return offer_.manual == Manual::Lua51
               ? "setfenv(function() return " + identifierIn(key) + " end, t)()"
               : "(function(_ENV) return " + identifierIn(key) + " end)(t)";
  case step::Route::Computed:
    if (keys.origin.sort == Sort::Name || keys.origin.sort == Sort::Event)
      return "t[\"\" .. " + key + "]";
    if (!keys.origin.isNumber() || keys.count() > 1) break;
    needs_.one = true;
    return "t[one * " + key + "]";
  default: break;
  }
  return "t[" + key + "]";
}

std::string StepWriter::assignment(const std::string& key, const std::string& value,
                                   const Keys& keys, step::Route route) {
  if (route == step::Route::ExternalByApi)
    return assignment(external(key, keys), value, keys, step::Route::ApiKey);
  const std::string arguments = "(t, " + key + ", " + value + ")";
  if (const auto getter = apiGetterOf(route))
    return api(static_cast<ApiFunction>(static_cast<int>(*getter) + 1)) + arguments;
  switch (usable(route)) {
  case step::Route::Raw: return "rawset" + arguments;
  case step::Route::Userdata:
    return api(ApiFunction::Userdata) + "({__newindex = t})[" + key + "] = " + value;
  case step::Route::Upvalue: return "do (function(v) t[" + key + "] = v end)(" + value + ") end";
  case step::Route::Global:
    return offer_.manual == Manual::Lua51
               ? "setfenv(function(v) " + identifierIn(key) + " = v end, t)(" + value + ")"
               : "do (function(_ENV, v) " + identifierIn(key) + " = v end)(t, " + value + ") end";
  default: return slot(key, keys, route) + " = " + value;
  }
}

void StepWriter::operator()(const step::Write& write) {
  const Keys& keys = write.keys;
  Lines statements = {
      assignment(terms_.key(keys), terms_.value(write.value, keys), keys, write.route)};
  addPace(statements, write.pace, static_cast<std::uint64_t>(keys.count()));
  forTurns(keys, statements);
}

/// The key of turn i has `value.inTurn(i - keys.first)`.
void StepWriter::readRange(const Keys& keys, Datum value, step::Route route) {
  if (usable(route) == step::Route::Method) {
    const std::string call = "t:" + identifierIn(terms_.key(keys)) + "()";
    return line(value.isNil() ? "assert(not pcall(function() " + call + " end))"
                              : "assert(" + call + " == " + std::to_string(value.index) + ")");
  }
  std::string read = slot(terms_.key(keys), keys, route);
  const Datum atZero = value.inTurn(-keys.first);
  const bool one = keys.count() == 1;
  if (route != step::Route::Behind && reference_.isFading({}, value))
    read = "(" + read + " or " + (one ? terms_.value(value) : terms_.valueInLoop(atZero)) + ")";
  forTurns(keys,
           {"assert(" + (one ? terms_.is(read, value) : terms_.isInLoop(read, atZero)) + ")"});
}

void StepWriter::operator()(const step::Read& read) {
  const Keys& keys = read.keys;
  const auto valueAt = [&](int turn) { return reference_.get(keys.at(turn), read.route); };
  const int stride = keys.direction();
  int first = keys.first;
  for (int left = verifying::kMostRangesRead; left > 0 && first != keys.last + stride; --left) {
    const Datum value = valueAt(first);
    const Datum atZero = value.inTurn(-first);
    int last = first;
    while (last != keys.last && atZero.inTurn(first) == value &&
           atZero.inTurn(last + stride) == valueAt(last + stride))
      last += stride;
    readRange(keys.part(first, last), value, read.route);
    first = last + stride;
  }
}

void StepWriter::operator()(const step::BadWrite& write) {
  constexpr std::array kKeys = {"nil", "0 / 0", "-(0 / 0)"};
  const std::string key = kKeys[static_cast<std::size_t>(write.key)];
  const std::string value = terms_.value(write.value);
  const bool isTaken = write.route != step::Route::Raw &&
                       reference_.handler(Event::NewIndex) == step::Handler::Constant;
  const Datum found =
      reference_.handler(Event::Index) == step::Handler::Constant ? kHandled : Datum{};
  line((isTaken ? "assert(pcall(" : "assert(not pcall(") +
       (write.route == step::Route::Index
            ? "function() t[" + key + "] = " + value + " end"
            : (write.route == step::Route::Raw ? "rawset" : api(ApiFunction::SetKey)) + ", t, " +
                  key + ", " + value) +
       ") and " + terms_.is("t[" + key + "]", found) + ")");
}

void StepWriter::operator()(step::Length length) {
  if (const auto known = isRaw(length) ? reference_.length() : reference_.operatorLength();
      known && length != step::Length::Unchecked) {
    const std::string taken =
        length == step::Length::Checked ? "#t"
        : length == step::Length::Raw
            ? "rawlen(t)"
            : api(length == step::Length::Api ? ApiFunction::Length : ApiFunction::RawLength) +
                  "(t)";
    return line("assert(" + terms_.is(taken, Datum::integer(*known)) + ")");
  }
  // The collector may take a weak entry between `#` and the reads that check it.
  if (length == step::Length::Unchecked || reference_.fading() > 0 ||
      !offer_.dialect.features.has(Feature::Holes))
    return line("do local _ = #t end");
  script_.used.add(Feature::Holes);
  needs_.border = true;
  line("border(t)");
}

void StepWriter::operator()(const step::Plug& plug) {
  const std::string turns = forRange(1, plug.times);
  // Taken twice, `#` may give two borders.
  Lines statements = {"local k = #t + 1", "added[i] = k", "t[k] = i"};
  addPace(statements, step::Pace::Length, 2 * static_cast<std::uint64_t>(plug.times));
  openBlock();
  line("local added = {}");
  loop(turns, statements);
  afterBlock_ = {turns + " do t[added[i]] = nil end"};
}

void StepWriter::walkBehind() {
  script_.work += 3 * reference_.entriesBehind().size();
  openBlock();
  line("local n = 0; for k, v in pairs(t) do assert(b[k] == v); n = n + 1 end");
  line("assert(n == " + std::to_string(reference_.entriesBehind().size()) + ")");
}

void StepWriter::operator()(const step::Walk& walk) {
  if (walk.iterator == step::Iterator::Pairs && reference_.handles(Event::Pairs))
    return walkBehind();
  // Without the nil, the compiler of gopher-lua starts from whatever a register holds.
  constexpr std::array kIterators = {
      "next, t, nil", "pairs(t)", "function(_, k) return next(t, k) end, t, nil", "next, t, nil"};
  // The remainder of a negative float can round to 1.
  constexpr std::array kEdits = {
      "", "t[k] = v", R"(if type(v) == "number" and v > 0 and v % 2 == 1 then t[k] = nil end)",
      "t[k] = nil"};
  const std::size_t most = reference_.entries().size();
  const std::size_t least = most - reference_.fading();
  script_.work += 3 * most;
  // A removed key cannot come twice unseen, and `seen` would keep it from the collector.
  const bool records = walk.edit != step::Edit::RemoveAll;
  Lines statements = {records ? "assert(t[k] == v and not seen[k])" : "assert(t[k] == v)",
                      records ? "seen[k], n = true, n + 1" : "n = n + 1"};
  if (std::ranges::any_of(reference_.entries(),
                          [](const auto& entry) { return entry.first.sort == Sort::FreshTable; }))
    statements.emplace_back(R"(assert(type(k) ~= "table" or k[1] == 1))");
  // Before there were integers, only LuaJIT took the sign off this key.
  if (script_.used.has(Feature::NegativeZero) && !reference_.get(Datum::integer(0)).isNil() &&
      (offer_.dialect.hasIntegers || offer_.hasCompiler))
    statements.emplace_back("assert(k ~= 0 or 1 / k > 0)");
  if (walk.edit != step::Edit::None)
    statements.emplace_back(kEdits[static_cast<std::size_t>(walk.edit)]);
  const std::string header =
      "for k, v in " + (walk.iterator == step::Iterator::Api
                            ? api(ApiFunction::Next) + ", t, nil"
                            : kIterators[static_cast<std::size_t>(walk.iterator)]);

  openBlock();
  line(records ? "local seen, n = {}, 0" : "local n = 0");
  if (walk.iterator == step::Iterator::Coroutine) {
    needs_.coroutine = true;
    statements.emplace_back("coroutine.yield(true)");
    loop("co = coroutine.wrap(function() " + header, statements, "end end)");
    Lines between;
    addPace(between, walk.pace, most);
    loop("while co()", between);
    afterBlock_ = {"co = nil"};
  } else {
    addPace(statements, walk.pace, most);
    loop(header, statements);
  }
  line(least == most
           ? "assert(n == " + std::to_string(most) + ")"
           : "assert(n >= " + std::to_string(least) + " and n <= " + std::to_string(most) + ")");
}

void StepWriter::operator()(const step::Resume& resume) {
  openBlock();
  if (reference_.get(resume.key).isNil()) // No manual says what this gives, but it must not crash.
    return line("pcall(next, t, " + terms_.key(resume.key) + ")");
  line("local k = " + terms_.key(resume.key));
  line("local after, v = next(t, k)");
  if (!resume.removed) return line("assert(after == nil or after ~= k and t[after] == v)");
  Lines statements = {"t[k] = nil"};
  addPace(statements, resume.pace, 1);
  line(joined(statements, "; "));
  line("assert(next(t, k) == after)");
}

void StepWriter::operator()(step::Stray) { line("assert(not pcall(next, t, -0.3))"); }

void StepWriter::operator()(step::Constants) {
  if (std::exchange(hasConstants_, true)) return;
  Lines numbers;
  for (int number = 0; number <= UINT8_MAX; ++number)
    numbers.push_back("." + std::to_string(number) + "1");
  openBlock();
  line("local _ = {" + joined(numbers, ", ") + "}");
}

void StepWriter::operator()(step::Method method) {
  openBlock();
  line(R"(local u = {[("y"):rep()" + std::to_string(method.letters) +
       ")] = function(self) return self end}");
  script_.work += static_cast<std::uint64_t>(method.others);
  if (method.others > 0) loop(forRange(1, method.others), {"u[-i] = i"});
  if (method.ancestors > 0)
    loop(forRange(1, method.ancestors), {"u = setmetatable({}, {__index = u})"});
  const std::string call =
      ":" + std::string(static_cast<std::size_t>(method.letters), 'y') + "() == u)";
  line("assert(u" + call);
  line("assert(({u})[1]" + call); // Here the method takes the register of the object.
}

std::string StepWriter::seedOf(int seed) const {
  return std::to_string(seed) + (script_.variation == Variation::None ? "" : " + round");
}

void StepWriter::operator()(const step::Churn& churn) {
  const std::string count = std::to_string(churn.keys.last);
  script_.work += 4 * static_cast<std::uint64_t>(churn.turns);
  openBlock();
  line("local keys, values, x = {}, {}, " + seedOf(churn.seed));
  forTurns(churn.keys, {"keys[i] = " + terms_.key(churn.keys)});
  loop("for turn = 1, " + std::to_string(churn.turns),
       {kNextRandom + "; local i = x % " + count + " + 1", "assert(t[keys[i]] == values[i])",
        "values[i] = not values[i] and turn or nil; t[keys[i]] = values[i]"});
  afterBlock_ = {forRange(1, churn.keys.last) + " do t[keys[i]] = nil end"};
}

void StepWriter::operator()(const step::Chase& chase) {
  constexpr std::uint64_t kWorkOfAChase = 10'000;
  script_.work += kWorkOfAChase;
  needs_.border = true;
  needs_.largestBorder = offer_.dialect.hasIntegers;
  openBlock();
  line("local u = {}");
  line("for i = -260, 0 do u[i - 1] = true end -- Leaves room for the next keys in the hash part.");
  line(chase.largest
           ? "u[1], u[0], u[-2 ^ 31], u[" +
                 terms_.key(Datum::integer(offer_.dialect.largestInteger)) + "] = 1, 1, 1, 1"
           : "u[1] = 1");
  loop("for _ = 1, 66", {"local n = #u; u[2 * n] = 1; if #u == n then u[2 * n], u[2 * n + 1] = "
                         "nil, 1 end",
                         "border(u)"});
  if (chase.largest && offer_.dialect.hasIntegers) // The search now halves what is left.
    loop("for _ = 1, 64", {"u[#u + (math.maxinteger - #u) // 2] = 1", "border(u)"});
  line("u[#u + 1] = 1; border(u)");
}

} // namespace luaadv::real
