#include "adversary/real/review/correctness.hpp"

#include "adversary/real/interpreter/elf.hpp"
#include "adversary/support/format.hpp"

#include <algorithm>

namespace luaadv {
namespace {

/// Each of the base's own faults costs a search and a feature.
constexpr int kMostFaultsOfTheBase = 7;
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
                    std::uint64_t mostTrials, const Budget& searching)
      : instruments_(instruments), builder_(builder), mostTrials_(mostTrials),
        searching_(searching) {}

  Correctness run() && {
    for (const Sanitizing sanitizing :
         {Sanitizing::All, Sanitizing::WithoutUbsan, Sanitizing::None}) {
      result_ = {sanitizing, result_.whyUnknown.value_or("")};
      try {
        result_.whyUnknown = whyNoVerdict();
      } catch (const BuildFailure& failure) {
        result_.whyUnknown = "that build fails (" + failure.firstWords() + ")";
      } catch (const NotLua& failure) {
        result_.whyUnknown = "the base does not start with them either: " + failure.cause;
      } catch (const InputError& failure) {
        result_.whyUnknown = failure.what();
      }
      if (!result_.whyUnknown || searching_.interrupted()) break;
    }
    return std::move(result_);
  }

private:
  Interpreter open(Side side) const {
    if (result_.sanitizing == Sanitizing::None) return instruments_.plain[side];
    searching_.progress("building with ASan, UBSan and assertions");
    const auto binary = builder_.build(instruments_.patch.tree(side), Flavour::Checked).binary;
    if (std::ranges::none_of(elfSections(binary), [](const ElfSection& section) {
          return section.bytes.find("__asan_init") != std::string::npos;
        }))
      throw InputError("the build does not find gcc or clang by name on PATH");
    const std::string suppressing =
        result_.sanitizing == Sanitizing::All ? "" : ":suppressions='" + suppressions_.path() + "'";
    // Older sanitizers crash at random where addresses are as random as they now can be.
    return {{.words = {binary},
             .settings = {"UBSAN_OPTIONS=halt_on_error=1" + suppressing},
             .fixesAddresses = true},
            instruments_.plain[side].limits()};
  }

  Verification verify(const Interpreter& lua, Features unwanted) const {
    return verifyInterpreter(lua, {unwanted, mostTrials_}, searching_.lasting(searching_.seconds));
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
  std::optional<std::string> judgeTrouble(const ChildFailure& trouble, Features unwanted) {
    const std::string cause = trouble.what();
    const bool isPlainlyTheBuild = isFromUbsan(cause) || cause.find("Sanitizer") != cause.npos ||
                                   cause.find("ssert") != cause.npos ||
                                   cause.starts_with("crashed");
    if (!isPlainlyTheBuild) return "its trials could not be run: " + cause;
    try {
      if (verify(open(Side::Base), unwanted).counterexample) return "the base fails there too";
    } catch (const ChildFailure& same) {
      return std::string("the base fails there too: ") + same.what();
    }
    result_.fault = {cause};
    return std::nullopt;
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
    Features unwanted;
    for (int shared = 0; shared < kMostFaultsOfTheBase; ++shared) {
      Verification verified;
      try {
        verified = verify(*lua, unwanted);
      } catch (const ChildFailure& trouble) {
        return judgeTrouble(trouble, unwanted);
      }
      result_.trials = verified.coverage.trials;
      const auto& found = verified.counterexample;
      if (!found) {
        std::ranges::copy(verified.unreached(), std::back_inserter(result_.leftOut));
        return result_.trials > 0 ? std::nullopt : std::optional("no trial was finished");
      }
      const std::string what = replaced(found->fault, lua->launch().words[0] + ": ", "");
      if (!baseFailsToo(*found)) {
        result_.fault = {what, found->script};
        return std::nullopt;
      }
      if (std::ranges::count(result_.faultsOfTheBase, what) == 0)
        result_.faultsOfTheBase.push_back(what);
      // The later features are the rarer ones, so least is lost with them.
      const auto feature = std::find_if(kFeatures.rbegin(), kFeatures.rend(), [&](Feature one) {
        return found->used.has(one) && !unwanted.has(one);
      });
      if (feature == kFeatures.rend() || isFromUbsan(what)) break;
      unwanted.add(*feature);
      result_.leftOut.emplace_back(featureName(*feature));
    }
    return "the base fails there too: " + result_.faultsOfTheBase.back();
  }

  const Instruments& instruments_;
  const Builder& builder_;
  std::uint64_t mostTrials_;
  const Budget& searching_;
  TemporaryFile suppressions_{kUbsanChecks};
  Correctness result_;
};

} // namespace

Correctness correctnessOf(const Instruments& instruments, const Builder& builder,
                          std::uint64_t mostTrials, const Budget& searching) {
  return CorrectnessReview(instruments, builder, mostTrials, searching).run();
}

} // namespace luaadv
