// Steps that drive the collector and the allocator.
#include "adversary/real/verify/step_writer.hpp"
#include "adversary/real/verify/tuning.hpp"
#include "adversary/support/format.hpp"

namespace luaadv::real {

std::string modeStatement(const Offer& offer, step::Mode mode) {
  if (mode == step::Mode::Generational) return R"(collectgarbage("generational"))";
  // Fine is the smallest step that each version takes; Coarse is its default.
  const bool fine = mode == step::Mode::Fine;
  if (offer.manual == Manual::Lua54)
    return fine ? R"(collectgarbage("incremental", 100, 4, 1))"
                : R"(collectgarbage("incremental", 200, 100, 13))";
  const std::string incremental = offer.hasModes ? R"(collectgarbage("incremental"); )" : "";
  if (offer.manual > Manual::Lua54)
    return incremental + R"(collectgarbage("param", "stepsize", )" + (fine ? "16)" : "9600)");
  return incremental + R"(collectgarbage("setstepmul", )" + (fine ? "5)" : "200)");
}

void StepWriter::operator()(step::Mode mode) {
  mode_ = mode;
  script_.work += verifying::kWorkOfACollection;
  line(modeStatement(offer_, mode));
}

/// An interpreter with two modes may start in either.
void StepWriter::settleMode() {
  if (!mode_ && offer_.hasModes) (*this)(step::Mode::Coarse);
}

void StepWriter::operator()(step::Collect how) {
  script_.work += how == step::Collect::Step
                      ? verifying::kWorkOfACollectorStep
                      : verifying::kWorkOfACollection + reference_.entries().size();
  if (how == step::Collect::Full) return line("collectgarbage()");
  if (how == step::Collect::Step) return line(R"(collectgarbage("step"))");
  // A full collection would mark everything afresh, and so mend a missed barrier.
  settleMode();
  line(mode_ == step::Mode::Generational
           ? R"(for _ = 1, 3 do collectgarbage("step") end)"
           : R"(for _ = 1, 10000 do if collectgarbage("step") then break end end)");
  if (std::exchange(hasYoungMetatable_, false)) line("assert(alive[getmetatable(t)])");
}

void StepWriter::operator()(step::Age) {
  isOld_ = true;
  if (mode_ == step::Mode::Generational) return (*this)(step::Collect::Full);
  if (mode_ != step::Mode::Fine) (*this)(step::Mode::Fine);
  script_.work += 8 * verifying::kWorkOfACollection;
  needs_.age = true;
  line("age()");
}

/// A string is never weak. A value that was freed shows once another takes its place.
void StepWriter::operator()(const step::Aging& aging) {
  const std::string entries = std::to_string(aging.entries);
  script_.work += 2 * verifying::kWorkOfACollection +
                  static_cast<std::uint64_t>(aging.turns) * 3 * verifying::kWorkOfACollectorStep;
  openBlock();
  line("local u, keys, held, was, x = " + weakened("{}", aging.weakness) + ", {}, {}, {}, " +
       seedOf(aging.seed) + "; collectgarbage()");
  line("local function put(a, o, holds) keys[a] = " +
       std::string(aging.hasYoungKeys ? "{}" : "a % 2 == 0 and -a or a") +
       "; u[keys[a]], held[a] = o, holds and o end");
  line(R"(local function check(v, a) assert(v == "s" .. was[a] or v and v[1] == was[a])" +
       std::string(hasWeakValues(aging.weakness) ? " or not (v or held[a]))" : ")") + " end");
  loop(forRange(1, aging.turns),
       {kNextRandom + "; local a, kind = x % " + entries + " + 1, x % 7",
        R"(if kind > 3 then collectgarbage("step") else was[a] = i)",
        R"(  put(a, kind == 0 and "s" .. i or {i}, kind > 1) end)",
        "for b = 1, " + entries + " do if was[b] then check(u[keys[b]], b) end end"});
}

/// The manual: it leaves weak values before its finalizer runs, and weak keys only a cycle later.
void StepWriter::operator()(step::Revival revival) {
  const std::string slot = revival.inArray ? "values[1]" : "values[-1]";
  script_.work += 2 * verifying::kWorkOfACollection;
  openBlock();
  line(
      R"(local keys, values, back = setmetatable({}, {__mode = "k"}), setmetatable({}, {__mode = "v"}))");
  line("local function gone(o) back = {o, keys[o], " + slot + ", o.weak[1], back} end");
  const std::string steps = revival.age == 0 ? ""
                                             : "; for _ = 1, " + std::to_string(revival.age) +
                                                   R"( do collectgarbage("step") end)";
  line("local function make() local o = " + weakened("{{}}", revival.weakness) +
       "; o = {weak = o}" + steps);
  line("  for _ = 1, 2 do setmetatable(o, {__gc = gone}) end" + steps);
  line("  keys[o], " + slot + " = {7}, o end");
  line("make(); collectgarbage(); assert(back[2][1] == 7 and keys[back[1]])");
  line("assert(back[3] == nil and back[4] == nil and back[5] == nil)");
  line("back = nil; collectgarbage(); assert(next(keys) == nil and back == nil)");
}

void StepWriter::operator()(step::Lifetime lifetime) {
  constexpr std::array kObjects = {"{o}", "function() return o end",
                                   "coroutine.wrap(function() end)",
                                   "coroutine.create(function() end)"};
  const std::string object = lifetime.type == step::Lifetime::Type::Userdata
                                 ? api(ApiFunction::Userdata) + "(o)"
                                 : kObjects.at(static_cast<std::size_t>(lifetime.type));
  script_.work += 2 * verifying::kWorkOfACollection;
  openBlock();
  line(R"(local w, u = setmetatable({}, {__mode = "v"}), )" + weakened("{0}", lifetime.former));
  if (lifetime.former != lifetime.weakness) {
    script_.work += 3 * verifying::kWorkOfACollection;
    line("collectgarbage(); " +
         (lifetime.weakness == step::Weakness::None ? "setmetatable(u, nil)"
                                                    : weakened("u", lifetime.weakness)) +
         "; collectgarbage(); collectgarbage()");
  }
  line("local function make(i, o) local made = " + object + "; w[i] = made; return made end");
  line("local function put() u[1], u[-1], u[make(3, {})] = make(1, {}), make(2, {}), 0 end");
  line("put(); collectgarbage(); collectgarbage()");
  line(std::string("assert(u[1] == w[1] and u[-1] == w[2] and ") +
       (hasWeakValues(lifetime.weakness) ? "not (w[1] or w[2]))" : "w[1] and w[2])"));
  line(hasWeakKeys(lifetime.weakness) ? "for k in next, u, nil do assert(k == 1 or k == -1) end"
                                      : "assert(u[w[3]] == 0)");
}

void StepWriter::operator()(step::HugeKey key) {
  constexpr std::uint64_t kBytesForOneOperation = 8;
  constexpr int kPieceBits = 12;
  script_.work += (std::uint64_t{1} << step::HugeKey::kBits) / kBytesForOneOperation;
  openBlock();
  line(std::string(R"(local us = {}; for i, mode in ipairs({"", "k", "v")") +
       (key.allWeak ? R"(, "kv")" : "") + "}) do");
  line("  us[i] = setmetatable({}, {__mode = mode}) end");
  line("local function visit(k) for _, u in ipairs(us) do u[k] = true; u[k] = nil end end");
  line(R"(visit(("k"):rep()" + std::to_string(1 << kPieceBits) + "):rep(" +
       std::to_string((1 << (step::HugeKey::kBits - kPieceBits)) + 1) +
       ")); collectgarbage(); collectgarbage()");
  line(R"(for _, u in ipairs(us) do assert(u[("y"):rep(50)] == nil) end)");
}

/// Takes several blocks of each small size. In PUC Lua a slot full of E is a table that is nowhere.
void StepWriter::operator()(step::Litter) {
  constexpr int kStrings = 400;
  script_.work += kStrings + 2 * verifying::kWorkOfACollection;
  line("collectgarbage(); do local u = {}; for i = 1, " + std::to_string(kStrings) +
       R"( do u[i] = ("E"):rep(3 * i) end end)");
  line("collectgarbage()");
}

void StepWriter::operator()(const step::WitnessedWrite& write) {
  const Keys& keys = write.keys;
  std::string key = terms_.key(keys);
  std::string value = terms_.value(write.value, keys);
  const std::string object = std::exchange(keys.origin.sort == Sort::FreshTable ? key : value, "o");
  const std::string witness = keys.count() == 1 ? "w[1]" : "w[i]";
  // The call leaves no copy of the object on the stack, where the collector would find it.
  Lines statements = {"put(" + object + (keys.count() == 1 ? ")" : ", i)")};
  addPace(statements, step::Pace::CollectorStep, static_cast<std::uint64_t>(keys.count()));
  settleMode();
  openBlock();
  line(R"(local w = setmetatable({}, {__mode = "v"}))");
  line(std::string("local function put(o") + (keys.count() == 1 ? ") " : ", i) ") + witness +
       " = o; " + assignment(key, value, keys, write.route) + " end");
  forTurns(keys, statements);
  (*this)(step::Collect::FinishCycle);
  forTurns(keys, {"assert(" + witness + " and t)"});
}

void StepWriter::operator()(const step::WitnessedStart& start) {
  Lines items;
  for (int item = 1; item <= start.items; ++item)
    items.push_back("made(" + std::to_string(item) + ")");
  script_.work += items.size() * verifying::kWorkOfACollectorStep;
  settleMode();
  openBlock();
  line(R"(local w = setmetatable({}, {__mode = "v"}))");
  line(R"(local function made(i) collectgarbage("step"); local o = {}; w[i] = o; return o end)");
  line("local u = {" + joined(items, ", ") + "}");
  (*this)(step::Collect::FinishCycle);
  line(forRange(1, start.items) + " do assert(w[i] and u) end");
}

void StepWriter::operator()(const step::Turnover& turnover) {
  const auto upTo = [](const char* name, int last) {
    return std::string("for ") + name + " = 1, " + std::to_string(last);
  };
  const std::string keys = std::to_string(turnover.pool);
  const std::string lifetime = std::to_string(turnover.lifetime);
  const std::string eachTable = upTo("j", turnover.tables) + " do ";
  script_.work += static_cast<std::uint64_t>(turnover.turns) *
                  (verifying::kWorkOfACollection +
                   static_cast<std::uint64_t>(2 * turnover.tables * turnover.writes));
  openBlock();
  line("local keys, us, has, x = {}, {}, {}, " + seedOf(turnover.seed));
  line(eachTable + "us[j], has[j] = " + weakened("{}", turnover.weakness) + ", {} end");
  loop(upTo("turn", turnover.turns),
       {upTo("a", turnover.pool) + " do local i = 100 * x + a; keys[a] = keys[a] or " +
            terms_.key(Keys{{turnover.sort}, 1, 1, 2}) + " end",
        eachTable + upTo("_", turnover.writes) + " do",
        "  " + kNextRandom + "; local u, h, a = us[j], has[j], x % " + keys + " + 1",
        "  assert(u[keys[a]] == h[a]); h[a] = not h[a] or nil; u[keys[a]] = h[a]", "end end",
        "for a = turn % " + lifetime + " + 1, " + keys + ", " + lifetime + " do",
        "  " + eachTable +
            "if has[j][a] then us[j][keys[a]], has[j][a] = nil end end; keys[a] = nil",
        "end; collectgarbage()"});
}

/// Two keys share a home if the order of writing them decides which of them `next` gives first.
/// The others are kept, or the newcomers would get their addresses instead. The first newcomers get
/// those of the dead keys, and go in ahead of the rest, which would soon force a rehash.
void StepWriter::operator()(const step::Crowd& crowd) {
  const int chain = crowd.nodes / 2 + 1;
  const int candidates = crowd.nodes * chain;
  const std::string key = terms_.key(Keys{{crowd.sort}, 1, 1, 2});
  const std::string eachTable = "for j = 1, " + std::to_string(crowd.tables) + " do ";
  const Lines room(static_cast<std::size_t>(chain - 1), "[a] = 1");
  script_.work += verifying::kWorkOfACollection +
                  static_cast<std::uint64_t>(candidates * crowd.nodes +
                                             6 * crowd.tables * (2 * chain + crowd.newcomers));
  openBlock();
  line("local function first(a, b) return (next({" + joined(room, ", ") + ", [b] = 1})) end");
  line("local keys, others, us, x = {}, {}, {}, " + seedOf(crowd.seed));
  loop("for i = 1, " + std::to_string(candidates),
       {"local k = " + key + "; local a = keys[1]",
        "if not a or #keys < " + std::to_string(chain) +
            " and first(k, a) ~= first(a, k) then keys[#keys + 1] = k",
        "else others[i] = k end"});
  line("local function fill(u)");
  line("  for a = 1, #keys do " + kNextRandom + "; local b = x % a + 1");
  line("    keys[a], keys[b] = keys[b], keys[a] end");
  line("  for a = 1, #keys do u[keys[a]] = a end; for a = 1, #keys do assert(u[keys[a]] == a) end");
  line("end");
  line(eachTable + "us[j] = {}; fill(us[j]) end");
  line("for a = #keys, " + std::to_string(chain / 2 + 1) + ", -1 do " + eachTable +
       "us[j][keys[a]] = nil end; keys[a] = nil end");
  line("collectgarbage(); for i = " + std::to_string(candidates + 1) + ", " +
       std::to_string(candidates + crowd.newcomers) + " do keys[#keys + 1] = " + key);
  line("  if #keys == " + std::to_string(chain) + " then " + eachTable + "fill(us[j]) end end end");
  line(eachTable + "fill(us[j]) end");
}

std::string StepWriter::starvedCall(step::Refusal refusal, const std::string& arguments) {
  needs_.starved = true;
  script_.work += verifying::kWorkOfACollection;
  const bool retried = refusal.lasting && offer_.manual >= Manual::Lua52;
  return "starved(" + std::to_string(refusal.allocation) + ", " +
         std::to_string(refusal.allocation + (retried ? 1 : 0)) + ", " + arguments + ")";
}

void StepWriter::operator()(const step::Starve& starve) {
  const std::string key = terms_.key(starve.keys);
  const std::string call = starvedCall(starve.refusal, "rawset, t, " + key);
  if (starve.keys.count() == 1) return line("if " + call + " then t[" + key + "] = nil end");
  script_.work += 8 * static_cast<std::uint64_t>(starve.keys.count());
  forTurns(starve.keys, {"if not " + call + " then break end"});
  // Some versions would add an absent key to hold the nil, and rehash.
  forTurns(starve.keys, {"if t[" + key + "] then t[" + key + "] = nil end"});
}

void StepWriter::operator()(const step::StarveStart& starve) {
  // There the collector allocates too, and may not survive a failure.
  const bool stops = offer_.manual == Manual::Lua51;
  if (stops) line(R"(collectgarbage("stop"))");
  openBlock();
  // A call leaves the top of the stack below the new table, where a collection would miss it.
  line("local u; " +
       starvedCall(starve.refusal, "function() type(0); u = " + maker(starve.start) + " end"));
  if (stops) line(R"(collectgarbage("restart"))");
  line("local last; for _ = 1, 20 do last = {last}; assert(last ~= u) end");
}

void StepWriter::operator()(const step::Chain& chain) {
  const Keys links{Datum::integer(0), 1, 1, chain.links + 1};
  const std::string swap = chain.alternates ? "; u, v = v, u" : "";
  const std::string weak = weakened("{}", step::Weakness::Keys);
  Lines statements = {"u[k] = {i}", "k = u[k]" + swap};
  addPace(statements, chain.pace, static_cast<std::uint64_t>(chain.links), "u");
  script_.work += 2 * verifying::kWorkOfACollection;
  openBlock();
  line("local u, first = " + weak + ", {}");
  if (chain.alternates) line("local v = " + weak);
  line("local k = first");
  forTurns(links, statements);
  line("k = first; collectgarbage()" + (links.count() % 2 == 1 ? swap : ""));
  forTurns(links, {"k = u[k]" + swap, "assert(k[1] == i)"});
  line(std::string(chain.alternates ? "v[first] = nil; " : "") +
       "u[first], u[k] = nil, {k}; k = nil; collectgarbage()");
  line(chain.alternates ? "assert(next(u) == nil and next(v) == nil)" : "assert(next(u) == nil)");
}

void StepWriter::expectMemoryBack(int times, const std::string& statement) {
  constexpr std::uint64_t kWorkOfARelease = 100'000;
  script_.work += kWorkOfARelease;
  line(R"(collectgarbage(); local before = collectgarbage("count"))");
  loop("for _ = 1, " + std::to_string(times), {statement});
  line(R"(collectgarbage(); assert(collectgarbage("count") < before + 128))");
}

/// Each leak is of a part with 256 keys, so 100 of them are 200 kB or more.
void StepWriter::operator()(const step::Release& release) {
  constexpr int kTimes = 100;
  const std::string filled = "local u = {}; for i = -256, 256 do u[i] = i ~= 0 or nil end";
  openBlock();
  if (release.refusal) line(filled);
  expectMemoryBack(kTimes, release.refusal ? starvedCall(*release.refusal, "rawset, u, 257")
                                           : filled + "; u[257] = 1; local _ = #u");
}

/// No table is smaller than 32 bytes. Each is stored, or a compiler would not make it.
void StepWriter::operator()(const step::ReleaseStart& release) {
  constexpr int kTimes = 5000;
  openBlock();
  line("local u = {}");
  expectMemoryBack(kTimes, "u[1] = " + maker(release.start));
}

} // namespace luaadv::real
