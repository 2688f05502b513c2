// `verify` runs twice. On the build with counters it is quick enough to reach everything, and the
// counters steer it to the change. On the build with sanitizers it repeats and varies what it has
// kept. Either run goes past each fault that the base has too.
#include "adversary/real/review/correctness.hpp"

#include "adversary/real/interpreter/elf.hpp"
#include "adversary/real/review/left_out.hpp"
#include "adversary/real/verify/tuning.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"
#include "core/names.hpp"

#include <algorithm>

namespace luaadv::real {
namespace {

/// A fault that the base shares has to have this many chances to show there.
constexpr std::uint64_t kChancesOnTheBase = 8;
constexpr std::uint64_t kMostRunsOnTheBase = 200;

/// Suppressing them saves a second build.
constexpr const char* kUbsanChecks =
    "alignment:*\nbool:*\nbounds:*\nenum:*\nnonnull-attribute:*\nnull:*\nobject-size:*\n"
    "pointer-overflow:*\nshift-base:*\nshift-exponent:*\nsigned-integer-overflow:*\nvptr:*\n";

bool isFromUbsan(const std::string& message) {
  return message.find(": runtime error: ") != message.npos;
}

class CorrectnessReview {
public:
  CorrectnessReview(const Instruments& instruments, const Builder& builder,
                    const CorrectnessPlan& plan, const Budget& searching)
      : instruments_(instruments), builder_(builder), whole_(plan), plan_(plan.steered),
        searching_(searching.lasting(plan.steeredSeconds)) {}

  Correctness run() && {
    if (instruments_.blocks.patched != nullptr) steer();
    plan_.most = whole_.sanitizedTrials;
    plan_.reachEverything = plan_.reachEverything && !guide_;
    searching_.seconds = whole_.sanitizedSeconds;
    // A sanitizer may tell more of the same fault.
    const std::optional<Fault> unsanitized = std::exchange(result_.fault, std::nullopt);
    for (const Sanitizing sanitizing :
         {Sanitizing::All, Sanitizing::WithoutUbsan, Sanitizing::None}) {
      result_.sanitizing = sanitizing;
      result_.whyNotMore = result_.whyUnknown.value_or("");
      try {
        result_.whyUnknown = whyNoVerdict();
      } catch (const BuildFailure& failure) {
        result_.whyUnknown = judge(failure);
      } catch (const NotLua& failure) {
        result_.whyUnknown = "the base does not start with them either: " + failure.cause;
      } catch (const InputError& failure) {
        result_.whyUnknown = failure.what();
      }
      if (!result_.whyUnknown || searching_.interrupted()) break;
    }
    if (unsanitized && !result_.fault)
      result_ = {.sanitizing = Sanitizing::None,
                 .fault = unsanitized,
                 .faultsOfTheBase = result_.faultsOfTheBase};
    if (guide_) result_.steering = guide_->tally();
    if (guide_) result_.tested = guide_->blocksRunWithout({});
    if (!result_.faultsOfTheBase.empty())
      result_.testedApart = guide_ ? guide_->blocksRunWithout(ofTheBase_) : result_.tested;
    return std::move(result_);
  }

private:
  Interpreter open(Side side) const {
    if (isSteering_) return SteeredTrials::interpreterOf(*instruments_.blocks[side]);
    if (result_.sanitizing == Sanitizing::None) return instruments_.plain[side].seeded(0);
    searching_.progress("building with ASan, UBSan and assertions");
    return sanitizedBuild(instruments_, builder_, side,
                          ubsanOptionsFor(result_.sanitizing, suppressions_));
  }

  std::optional<std::string> judge(const BuildFailure& failure) {
    try {
      builder_.build(instruments_.patch.tree(Side::Base), Flavour::Sanitized);
    } catch (const InputError&) {
      return "that build fails (" + failure.firstWords() + ")";
    }
    result_.fault = {"it does not build with assertions on, as the base does: " +
                     failure.firstWords()};
    return std::nullopt;
  }

  bool baseFailsToo(const Counterexample& found) const {
    const Interpreter base = open(Side::Base);
    const std::uint64_t runs =
        std::min(kChancesOnTheBase * std::max<std::uint64_t>(found.rate.runs, 1) /
                     std::max<std::uint64_t>(found.rate.failures, 1),
                 kMostRunsOnTheBase);
    for (std::uint64_t run = 0; run < runs; ++run)
      if (runAsAFile(base, found.script, base.limits().seconds, run).failed()) return true;
    return false;
  }

  /// A build may be too broken to compile a trial, and then there is none to show for it.
  std::optional<std::string> judgeTrouble(const ChildFailure& trouble) {
    const std::string cause = trouble.what();
    const bool isPlainlyTheBuild = isFromUbsan(cause) || cause.find("Sanitizer") != cause.npos ||
                                   cause.find("ssert") != cause.npos ||
                                   cause.starts_with("crashed");
    if (!isPlainlyTheBuild) return "its trials could not be run: " + cause;
    try {
      const TrialPlan same{
          .unwanted = plan_.unwanted, .most = plan_.most, .avoided = plan_.avoided};
      if (verifyInterpreter(open(Side::Base), same, searching_.lasting(searching_.seconds))
              .counterexample)
        return "the base fails there too";
    } catch (const ChildFailure& same) {
      return std::string("the base fails there too: ") + same.what();
    }
    result_.fault = {plainCause(cause, open(Side::Patched))};
    return std::nullopt;
  }

  /// Whether to go on.
  bool judge(const Counterexample& found, const Interpreter& lua) {
    Fault fault{.what = plainCause(found.fault, lua),
                .script = found.script,
                .isAHang = found.how == Ending::How::TimedOut};
    for (const Feature feature : kFeatures)
      if (found.traits.features.has(feature))
        fault.features.push_back(nameOf(kFeatureWords, feature));
    if (!baseFailsToo(found)) {
      result_.fault = fault;
      return false;
    }
    lastOfTheBase_ = fault.what;
    if (isFromUbsan(fault.what)) return false; // There is no end of those, so it is switched off.
    // One that was not shrunk has nothing to leave out.
    if (!found.traits.empty()) ofTheBase_.push_back(found.traits);
    if (std::ranges::count(result_.faultsOfTheBase, fault.what, &Fault::what) == 0)
      result_.faultsOfTheBase.push_back(fault);
    return true;
  }

  Verification verify(const Interpreter& lua) {
    TrialPlan plan = plan_;
    std::optional<Interpreter> base;
    plan.goesPast = [&](const Counterexample& found) {
      base = open(Side::Base);
      return judge(found, lua);
    };
    plan.failsElsewhere = [&](const TrialGroup& group, std::uint64_t run) {
      return failsInRun(*base, group, run);
    };
    Verification verified = verifyInterpreter(lua, plan, searching_.lasting(searching_.seconds));
    reached_.add(verified.coverage);
    const Dialect& dialect = verified.offer.dialect;
    result_.leftOut = mapped(dialect.avoided,
                             [](const Traits& traits) { return "trials with " + traits.text(); });
    if (dialect.mostBits < kMostBits) result_.leftOut.push_back(sizesFrom(dialect.mostBits + 1));
    std::ranges::copy(Unreached(dialect, reached_).brief(), std::back_inserter(result_.leftOut));
    return verified;
  }

  void steer() {
    guide_.emplace(*instruments_.blocks.patched,
                   coverageOf(instruments_.patch, instruments_.blocks));
    plan_.guide = &*guide_;
    isSteering_ = true;
    try {
      const Verification verified = verify(open(Side::Patched));
      result_.steeredTrials = verified.coverage.trials;
      plan_.avoided = verified.offer.dialect.avoided;
      plan_.mostBits = verified.offer.dialect.mostBits;
    } catch (const ChildFailure&) { // The next run meets the same trouble, and tells more of it.
      result_.steeredTrials = 0;
    }
    isSteering_ = false;
    guide_->stopWatching();
  }

  /// False if a trial failed on the patched build alone, and nothing has explained that.
  bool tryWhatWasLeftOut(const Interpreter& lua, const Offer& offer) {
    searching_.progress("trying what the base's faults kept out");
    return leftOutTrialsAgree(
        {open(Side::Base), lua}, offer, std::vector(ofTheBase_), whole_.steered.most,
        [&](const Counterexample& found) { return judge(found, lua); }, searching_);
  }

  std::optional<std::string> whyNoVerdict() {
    std::optional<Interpreter> lua;
    try {
      lua = open(Side::Patched);
    } catch (const NotLua& failure) {
      open(Side::Base);
      result_.fault = faultOfStarting(failure);
      return std::nullopt;
    }
    try {
      const Verification verified = verify(*lua);
      result_.trials = verified.coverage.trials;
      const bool isExplained =
          verified.counterexample || ofTheBase_.empty() || tryWhatWasLeftOut(*lua, verified.offer);
      if (result_.fault) return std::nullopt;
      if (!isExplained)
        return "a trial near a fault of the base failed on the patched build alone, and could not "
               "be put down to either; try another --seed";
      if (verified.counterexample) return "the base fails there too: " + lastOfTheBase_;
      return result_.trials > 0 ? std::nullopt : std::optional("no trial was finished");
    } catch (const ChildFailure& trouble) {
      return judgeTrouble(trouble);
    }
  }

  const Instruments& instruments_;
  const Builder& builder_;
  const CorrectnessPlan& whole_;
  TrialPlan plan_;
  Budget searching_;
  TemporaryFile suppressions_ = ubsanSuppressions();
  std::optional<SteeredTrials> guide_;
  bool isSteering_ = false;
  Coverage reached_; ///< In all the runs.
  std::string lastOfTheBase_;
  std::vector<Traits> ofTheBase_; ///< What each of its faults needs.
  Correctness result_;
};

} // namespace

Interpreter sanitizedBuild(const Instruments& instruments, const Builder& builder, Side side,
                           const std::string& ubsanOptions) {
  const Snapshot& tree = instruments.patch.tree(side);
  const Built& checked = builder.build(tree, Flavour::Sanitized);
  const Built& plain = builder.build(tree, Flavour::Plain);
  // A cache that the wrapper does not know may have handed back the plain objects.
  bool isWhole = std::ranges::any_of(elfSections(checked.binary), [](const ElfSection& section) {
    return section.bytes.find("__asan_init") != std::string::npos;
  });
  for (const auto& [name, file] : tree.files)
    if (!std::filesystem::path(name).extension().string().starts_with(".h") &&
        plain.linesCompiled(tree, name) != nullptr && checked.linesCompiled(tree, name) == nullptr)
      isWhole = false;
  if (!isWhole || checked.compilation.lines.empty())
    throw InputError("not all of it was compiled by a gcc or clang that it finds by name on PATH");
  // Under gcc, UBSan does not read ASan's options. Names would take it a tenth of a second to find.
  // Older sanitizers crash at random where addresses are as random as they now can be.
  return {{.words = {checked.command},
           .settings = {"UBSAN_OPTIONS=symbolize=0:" + ubsanOptions},
           .seed = 0},
          instruments.plain[side].limits()};
}

std::string ubsanOptionsFor(Sanitizing sanitizing, const TemporaryFile& suppressions) {
  return "halt_on_error=1:print_stacktrace=1" +
         (sanitizing == Sanitizing::All ? "" : ":suppressions='" + suppressions.path() + "'");
}

TemporaryFile ubsanSuppressions() { return TemporaryFile(kUbsanChecks); }

Correctness correctnessOf(const Instruments& instruments, const Builder& builder,
                          const CorrectnessPlan& plan, const Budget& searching) {
  return CorrectnessReview(instruments, builder, plan, searching).run();
}

} // namespace luaadv::real
