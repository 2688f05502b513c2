#include "adversary/real/verify/offer.hpp"

#include "adversary/real/interpreter/identify.hpp"
#include "adversary/real/verify/tuning.hpp"

#include <algorithm>

namespace luaadv {
namespace {

/// A Lua expression that is true where something exists, and what to say where it is not.
struct Need {
  std::string_view expression;
  std::string_view lack;
};

constexpr std::string_view kAbsent = "it does not have that";
constexpr Need kCollectorNeed{R"lua(pcall(collectgarbage) and collectgarbage("count") + 1)lua",
                              "it has no working collectgarbage"};
constexpr Need kGenerationsNeed{R"(pcall(collectgarbage, "generational"))", kAbsent};
constexpr Need kCoroutineNeed{"coroutine.create and coroutine.wrap and coroutine.yield",
                              "it has no coroutine library"};
constexpr Need kMetatableNeed{"setmetatable and getmetatable and rawget and rawset",
                              "it has no metatables"};
constexpr Need kRawNeed{"rawget and rawset", "it has no rawget and rawset"};

struct FeatureNeed {
  Feature feature;
  Need need;
};

constexpr Need kFloatNeed{"1 / 2 > 0", "it has only integers"};
/// LuaJIT's commit 96fc114a mended this, a little before its versions became dates.
constexpr Need kNegativeZeroNeed{
    R"lua(not (jit and jit.status() and jit.version:gsub("%-beta%d", ""):find("%.%d$")))lua",
    "the compiler of LuaJIT before 2023 loses that key; -joff has it tried"};

constexpr std::array kFeatureNeeds = {
    FeatureNeed{Feature::Floats, kFloatNeed},
    FeatureNeed{Feature::NegativeZero, kFloatNeed},
    FeatureNeed{Feature::NegativeZero, kNegativeZeroNeed},
    FeatureNeed{Feature::LongStrings, {R"(("").rep)", "it has no string.rep"}},
    FeatureNeed{Feature::ExternalStrings, {"io.tmpfile()", "it has no io.tmpfile"}},
    FeatureNeed{Feature::Coroutines, kCoroutineNeed},
    FeatureNeed{Feature::Switches, kCoroutineNeed},
    FeatureNeed{Feature::Userdata,
                {"io.stdin and io.stdout and io.stderr", "it has no standard files"}},
    FeatureNeed{Feature::Pointers, {"debug.upvalueid", "it has no debug.upvalueid"}},
    FeatureNeed{Feature::Pack, {"table.pack", kAbsent}},
    FeatureNeed{Feature::Create, {"table.create", kAbsent}},
    FeatureNeed{Feature::New, {R"(jit and require("table.new"))", kAbsent}},
    FeatureNeed{Feature::Varargs, {R"(load("return function(...u) end"))", kAbsent}},
    FeatureNeed{Feature::Clear, {R"(table.clear or jit and require("table.clear"))", kAbsent}},
    FeatureNeed{Feature::Move, {"table.move", kAbsent}},
    FeatureNeed{Feature::Library,
                {"table.insert and table.remove and table.sort and table.concat and "
                 "(table.unpack or unpack)",
                 "it lacks some of it"}},
    FeatureNeed{Feature::Raw, kRawNeed},
    FeatureNeed{Feature::Metatables, kMetatableNeed},
    FeatureNeed{Feature::LaterEvents, kMetatableNeed},
    FeatureNeed{Feature::Collections, kCollectorNeed},
    FeatureNeed{Feature::CollectorSteps, kCollectorNeed},
    FeatureNeed{Feature::CollectorSteps,
                {R"(pcall(collectgarbage, "step"))", "its collector has no steps"}},
    FeatureNeed{Feature::Generations, kCollectorNeed},
    FeatureNeed{Feature::Generations, kGenerationsNeed},
    FeatureNeed{Feature::DyingKeys, kCollectorNeed},
    FeatureNeed{Feature::AllWeak, kCollectorNeed},
    FeatureNeed{Feature::AllWeak, kMetatableNeed},
    FeatureNeed{Feature::Weak, kCollectorNeed},
    FeatureNeed{Feature::Weak, kMetatableNeed},
    FeatureNeed{Feature::Ephemerons, kCollectorNeed},
    FeatureNeed{Feature::Ephemerons, kMetatableNeed},
    FeatureNeed{Feature::Release, kCollectorNeed},
    FeatureNeed{Feature::StartRefusals, kCollectorNeed},
    FeatureNeed{Feature::Refusals, kRawNeed},
    FeatureNeed{Feature::LateRefusals, kRawNeed}};

/// The manuals from `first` to `last` do not promise a feature, or no release keeps the promise.
struct Silence {
  Feature feature;
  Manual first;
  Manual last;
  std::string_view reason;
};

constexpr std::array kSilences = {
    Silence{Feature::Holes, Manual::Lua52, Manual::Lua52, "Lua 5.2 leaves it undefined"},
    Silence{Feature::LaterEvents, Manual::Lua51, Manual::Lua51, kAbsent},
    Silence{Feature::Ephemerons, Manual::Lua51, Manual::Lua51, kAbsent},
    Silence{Feature::ExternalStrings, Manual::Lua51, Manual::Lua54, kAbsent},
    // Lua's list of bugs has it as "dead keys with nil values can stay in weak tables".
    Silence{Feature::AllWeak, Manual::Lua52, Manual::Lua52,
            "every Lua 5.2 reads freed keys in such a table"},
    Silence{Feature::Generations, Manual::Lua52, Manual::Lua52,
            "it is an experiment in Lua 5.2, and loses values of weak tables"},
    // These grow the array part first, which hides the keys that should have moved into it.
    Silence{Feature::LateRefusals, Manual::Lua51, Manual::Lua52,
            "that loses keys in LuaJIT and in every Lua before 5.3"}};

/// Every trial uses these.
constexpr std::string_view kBasics = "assert and next and pairs and ipairs and select and type";
/// Every verdict rests on it, and a host may have replaced it.
constexpr std::string_view kAssertWorks =
    "pcall(assert, true) and not pcall(assert, false) and not pcall(assert, nil)";
constexpr std::string_view kHasIntegers = "math.maxinteger";
constexpr std::string_view kHasShortIntegers = "math.maxinteger <= 2147483647";
constexpr std::string_view kHasSinglePrecision = "2 ^ 24 + 1 == 2 ^ 24";
constexpr std::string_view kHasCompiler = "jit.off";
constexpr std::string_view kHasGlobalUnpack = "not table.unpack";

/// What each manual after the first brought, for a build whose `_VERSION` names none.
constexpr std::array<std::string_view, 4> kSignsOfManuals = {
    "rawlen and not setfenv", "math.type", "math.type and warn", "warn and table.create"};

/// Even where it cannot tell the parts of a table apart, as after a patch that joins them.
const std::string& moduleLoads() {
  static const std::string expression = moduleFunction("watchRefuse");
  return expression;
}

/// The answers of one interpreter to all the expressions above.
class Answers {
public:
  explicit Answers(const Interpreter& lua)
      : asked_{kBasics,      kAssertWorks,    kHasIntegers, kHasShortIntegers, kHasSinglePrecision,
               kHasCompiler, kHasGlobalUnpack} {
    asked_.insert(asked_.end(), kSignsOfManuals.begin(), kSignsOfManuals.end());
    const std::size_t ofTheDialect = asked_.size();
    for (const FeatureNeed& row : kFeatureNeeds) asked_.push_back(row.need.expression);
    asked_.push_back(moduleLoads());
    // A build with a bug may get through only with some hashes.
    for (int left = verifying::kTries; left > 0 && replies_.empty(); --left)
      replies_ = ask(lua, asked_);
    if (!replies_.empty()) {
      failure_.reset();
      return;
    }
    const Ending& ending = failure_->ending;
    if (ending.how == Ending::How::Crashed)
      askSingly(lua, ofTheDialect);
    else if (ending.how != Ending::How::TimedOut)
      throw ChildFailure(ChildResult::End::Failed, ending.cause);
  }

  bool areEnough() const { return !replies_.empty(); }
  /// If it crashed or hung on some of them.
  const std::optional<FailedScript>& failure() const { return failure_; }

  bool holds(std::string_view expression) const {
    const auto at = std::ranges::find(asked_, expression) - asked_.begin();
    return replies_[static_cast<std::size_t>(at) + 1].starts_with("yes");
  }

  Manual manual() const {
    const std::string& version = replies_[0];
    const std::size_t at = version.find(" 5.");
    if (at == version.npos) {
      const auto lacking =
          std::ranges::find_if_not(kSignsOfManuals, [&](auto sign) { return holds(sign); });
      return static_cast<Manual>(lacking - kSignsOfManuals.begin());
    }
    const int minor = version[at + 3] - '0';
    return static_cast<Manual>(std::clamp(minor - 1, 0, static_cast<int>(Manual::Lua55)));
  }

private:
  /// Its version and an answer to each, or nothing.
  std::vector<std::string> ask(const Interpreter& lua,
                               std::span<const std::string_view> expressions) {
    std::string script = R"(print("\n@report " .. (_VERSION or "")))"
                         "\n";
    for (const std::string_view expression : expressions)
      script += "do local works, answer = pcall(function() return " + std::string(expression) +
                R"( end); print(works and answer and "\n@report yes" or "\n@report no") end)"
                "\n";
    Ending ending = runMarked(lua, script, verifying::kLeastHangSeconds);
    if (ending.reports.size() == expressions.size() + 1) return std::move(ending.reports);
    if (!failure_ || ending.failed()) failure_ = {script, ending};
    return {};
  }

  /// So that a crash costs only its own feature. No trial can be written without the first few.
  void askSingly(const Interpreter& lua, std::size_t needed) {
    std::vector<std::string> replies(1);
    for (std::size_t at = 0; at < asked_.size(); ++at) {
      const std::vector<std::string> reply = ask(lua, std::span(asked_).subspan(at, 1));
      if (reply.empty() && (at < needed || failure_->ending.how != Ending::How::Crashed)) return;
      if (!reply.empty()) replies[0] = reply[0];
      replies.push_back(reply.empty() ? "no" : reply[1]);
    }
    replies_ = std::move(replies);
  }

  std::vector<std::string_view> asked_;
  std::vector<std::string> replies_; ///< Its version comes first.
  std::optional<FailedScript> failure_;
};

std::optional<std::string> whyLeftOut(Feature feature, const Interpreter& lua,
                                      const Answers& answers) {
  for (const Silence& row : kSilences)
    if (row.feature == feature && answers.manual() >= row.first && answers.manual() <= row.last)
      return std::string(row.reason);
  for (const FeatureNeed& row : kFeatureNeeds)
    if (row.feature == feature && !answers.holds(row.need.expression))
      return std::string(row.need.lack);
  if (feature == Feature::FarKeys && lua.abilities().fillsGaps)
    return "it makes room for every key below one";
  if (answers.holds(moduleLoads())) return std::nullopt;
  if (kRefusalFeatures.has(feature) || feature == Feature::Api)
    return "it cannot load the allocator module";
  // Every release of Lua and LuaJIT raises it, and what loads their modules is built from one.
  if (feature == Feature::StrayKeys) return "no manual promises that";
  return std::nullopt;
}

} // namespace

std::string moduleFunction(const std::string& symbol) {
  static const std::string path = Interpreter::modulePath();
  return "package.loadlib(" + path + ", \"" + symbol + "\")";
}

Offer offerOf(const Interpreter& lua, Features unwanted) {
  const Answers answers(lua);
  if (!answers.areEnough()) return {.unanswered = answers.failure()};
  if (!answers.holds(kBasics))
    throw ChildFailure(ChildResult::End::Failed,
                       "it lacks assert, next, pairs, ipairs, select or type");
  if (!answers.holds(kAssertWorks))
    throw ChildFailure(ChildResult::End::Failed, "its assert does not tell true from false");
  Offer offer{.manual = answers.manual(),
              .hasCompiler = answers.holds(kHasCompiler),
              .unpackIsGlobal = answers.holds(kHasGlobalUnpack),
              .unanswered = answers.failure()};
  Dialect& dialect = offer.dialect;
  for (const Feature feature : kFeatures) {
    const auto reason =
        unwanted.has(feature) ? "you asked for that" : whyLeftOut(feature, lua, answers);
    dialect.features.add(feature, !reason);
    if (reason) offer.leftOut.push_back({std::string(featureName(feature)), *reason});
  }
  // The merge that mended -0.0 also brought c7db8255, for reads of keys that a rehash has moved.
  offer.hasOldCompiler = !answers.holds(kNegativeZeroNeed.expression);
  if (offer.hasOldCompiler && dialect.features.has(Feature::Constructors))
    offer.leftOut.push_back(
        {"constructors in compiled code", "LuaJIT before 2023 misreads some of their keys"});
  offer.hasModes = answers.holds(kGenerationsNeed.expression);
  dialect.hasIntegers = answers.holds(kHasIntegers);
  dialect.singlePrecision = answers.holds(kHasSinglePrecision);
  if (dialect.hasIntegers)
    dialect.largestInteger = answers.holds(kHasShortIntegers) ? INT32_MAX : INT64_MAX;
  else if (dialect.singlePrecision)
    dialect.largestInteger = std::int64_t{1} << std::numeric_limits<float>::digits;

  // The nearest rules steer well enough where none fit, as on most builds with a bug.
  if (!lua.watchable()) return offer;
  const Interpreter brief = lua.withTimeoutAtMost(lua.withStart(verifying::kIdentifyingSeconds));
  if (const auto identity = Identification::of(brief, Misfit::Accept).identity) {
    dialect.rules = identity->rules;
    dialect.rulesFit = identity->explained;
  }
  return offer;
}

} // namespace luaadv
