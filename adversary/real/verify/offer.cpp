#include "adversary/real/verify/offer.hpp"

#include "adversary/real/interpreter/identify.hpp"
#include "adversary/real/verify/requirements.hpp"
#include "adversary/real/verify/tuning.hpp"

#include <algorithm>
#include <charconv>
#include <climits>

namespace luaadv::real {
namespace {

/// No script can ask for this. A build that does not tell is taken for the latest of its version.
Release releaseOf(const Interpreter& lua, Manual manual) {
  Release release{manual, INT_MAX};
  if (manual != Manual::Lua53) return release; // Only there do known bugs depend on it.
  Launch launch = lua.launch();
  launch.words.emplace_back("-v");
  const std::string banner =
      lua.startedAs(launch).run("", lua.withStart(verifying::kLeastHangSeconds)).output;
  constexpr std::string_view kName = "Lua 5.3.";
  if (banner.starts_with(kName))
    std::from_chars(banner.data() + kName.size(), banner.data() + banner.size(), release.number);
  return release;
}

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

/// A call may have so many results, as one that has nothing to do with tables shows.
struct RoomForResults {
  std::string_view expression;
  int bits;
};
constexpr std::array kRoomsForResults = {RoomForResults{R"(("x"):rep(7000):byte(1, -1))", 12},
                                         RoomForResults{R"(("x"):rep(200000):byte(1, -1))", 16}};
/// A table of 2^20 strings and its parts before a rehash take about 200 MB, and a sanitizer or a
/// collector that waits takes more.
constexpr std::uint64_t kBytesForEachKey = 1024;

/// Only some versions have these.
constexpr std::array kLaterWays = {Way::RawLength,        Way::ApiGetIndex,      Way::ApiSetIndex,
                                   Way::ApiRawGetPointer, Way::ApiRawSetPointer, Way::ApiLength,
                                   Way::ApiRawLength};
std::string existenceOf(Way way) {
  const std::string name(specOf(way).name);
  return way == Way::RawLength ? name : moduleFunction("watchHas") + "(\"" + name + "\")";
}

/// What each manual after the first brought, for a build whose `_VERSION` names none.
constexpr std::array<std::string_view, 4> kSignsOfManuals = {
    "rawlen and not setfenv", "math.type", "math.type and warn", "warn and table.create"};

/// Even where it cannot tell the parts of a table apart, as after a patch that joins them.
std::string moduleLoads() { return moduleFunction("watchRefuse"); }

/// The answers of one interpreter to all the expressions above.
class Answers {
public:
  explicit Answers(const Interpreter& lua) {
    for (const std::string_view expression :
         {kBasics, kAssertWorks, kHasIntegers, kHasShortIntegers, kHasSinglePrecision, kHasCompiler,
          kHasGlobalUnpack})
      asked_.emplace_back(expression);
    asked_.insert(asked_.end(), kSignsOfManuals.begin(), kSignsOfManuals.end());
    const std::size_t ofTheDialect = asked_.size();
    for (const FeatureNeed& row : kFeatureNeeds) asked_.emplace_back(row.need.expression);
    for (const RoomForResults& room : kRoomsForResults) asked_.emplace_back(room.expression);
    for (const Way way : kLaterWays) asked_.push_back(existenceOf(way));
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
  std::vector<std::string> ask(const Interpreter& lua, std::span<const std::string> expressions) {
    std::string script = R"(print("\n@report " .. (_VERSION or "")))"
                         "\n";
    for (const std::string& expression : expressions)
      script += "do local works, answer = pcall(function() return " + expression +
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

  std::vector<std::string> asked_;
  std::vector<std::string> replies_; ///< Its version comes first.
  std::optional<FailedScript> failure_;
};

std::optional<std::string> whyLeftOut(Feature feature, const Interpreter& lua,
                                      const Answers& answers, Release release) {
  for (const StockBug& row : kStockBugs)
    if (row.feature == feature && release >= row.first && release < row.mended)
      return std::string(row.reason);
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
  if (feature == Feature::StrayKeys || feature == Feature::StrictCalls)
    return "no manual promises that";
  return std::nullopt;
}

void chooseFeatures(Offer& offer, const Interpreter& lua, const Answers& answers,
                    Features unwanted) {
  const Release release = releaseOf(lua, offer.manual);
  const auto ownReason = [&](Feature feature) {
    return unwanted.has(feature) ? "you asked for that"
                                 : whyLeftOut(feature, lua, answers, release);
  };
  for (const Feature feature : kFeatures) {
    auto reason = ownReason(feature);
    for (const auto& [dependent, needed] : kPrerequisites)
      if (dependent == feature && !reason) reason = ownReason(needed);
    offer.dialect.features.add(feature, !reason);
    if (reason) offer.leftOut.push_back({std::string(featureName(feature)), *reason});
  }
}

void chooseSizes(Offer& offer, const Interpreter& lua, const Answers& answers) {
  for (const auto& [expression, bits] : kRoomsForResults)
    if (answers.holds(expression)) offer.dialect.mostBitsOfResults = bits;
  const int affordable =
      static_cast<int>(std::bit_width(lua.limits().memoryBytes / kBytesForEachKey)) - 1;
  if (affordable < kMostBits)
    offer.leaveOutFrom(std::max(affordable, 0) + 1, "--memory has no room for them");
}

} // namespace

std::string sizesFrom(int bits) { return "tables of 2^" + std::to_string(bits) + " keys or more"; }

void Offer::leaveOutFrom(int bits, const std::string& reason) {
  dialect.mostBits = std::min(dialect.mostBits, bits - 1);
  if (dialect.features.has(Feature::Sizes)) leftOut.push_back({sizesFrom(bits), reason});
}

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
  chooseFeatures(offer, lua, answers, unwanted);
  chooseSizes(offer, lua, answers);
  for (const Way way : kLaterWays) dialect.lacks.add(way, !answers.holds(existenceOf(way)));
  dialect.modernLibrary = offer.manual >= Manual::Lua53;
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
  // A seeded run has to get the same rules on a busy machine.
  const Interpreter brief = lua.withTimeoutAtMost(lua.withStart(
      verifying::kIdentifyingSeconds * (lua.launch().seed ? verifying::kHangFactor : 1)));
  if (const auto identity = Identification::of(brief, Misfit::Accept).identity) {
    dialect.rules = identity->rules;
    dialect.rulesFit = identity->explained;
  }
  return offer;
}

} // namespace luaadv::real
