#include "adversary/real/review/correctness.hpp"

#include "adversary/real/interpreter/elf.hpp"

namespace luaadv {
namespace {

/// Each of the base's own faults costs a search and a feature.
constexpr int kMostFaultsOfTheBase = 3;
/// A fault that the base shares has to have this many chances to show there.
constexpr std::uint64_t kChancesOnTheBase = 8;
constexpr std::uint64_t kMostRunsOnTheBase = 200;

class CorrectnessReview {
public:
  CorrectnessReview(const Instruments& instruments, const Builder& builder,
                    std::uint64_t mostTrials, const Budget& searching)
      : instruments_(instruments), builder_(builder), mostTrials_(mostTrials),
        searching_(searching) {}

  Correctness run() && {
    std::optional<std::string> why;
    try {
      why = whyNoVerdictOn(Flavour::Checked);
    } catch (const BuildFailure& failure) {
      why = "that build failed: " + failure.firstWords();
    } catch (const InputError& failure) {
      why = failure.what();
    }
    if (!why || searching_.interrupted()) return std::move(result_);
    result_ = {.flavour = Flavour::Plain, .whyNotChecked = why};
    result_.whyUnknown = whyNoVerdictOn(Flavour::Plain);
    return std::move(result_);
  }

private:
  Interpreter open(Side side, Flavour flavour) const {
    if (flavour == Flavour::Plain) return instruments_.plain[side];
    searching_.progress("building with ASan, UBSan and assertions");
    const std::filesystem::path binary = builder_.build(instruments_.patch.tree(side), flavour).binary;
    if (std::ranges::none_of(elfSections(binary), [](const ElfSection& section) {
          return section.bytes.find("__asan_init") != std::string::npos;
        }))
      throw InputError("the build does not find gcc or clang by name on PATH");
    // Older sanitizers crash at random where addresses are as random as they now can be.
    return {{.words = {binary},
             .settings = {"UBSAN_OPTIONS=halt_on_error=1"},
             .fixesAddresses = true},
            instruments_.plain[side].limits()};
  }

  bool baseFailsToo(const Counterexample& found, Flavour flavour) const {
    const Interpreter base = open(Side::Base, flavour);
    const std::uint64_t runs =
        std::min(kChancesOnTheBase * std::max<std::uint64_t>(found.rate.runs, 1) /
                     std::max<std::uint64_t>(found.rate.failures, 1),
                 kMostRunsOnTheBase);
    for (std::uint64_t run = 0; run < runs; ++run)
      if (runAsAFile(base, found.script, base.limits().seconds, run).failed()) return true;
    return false;
  }

  /// A build that a sanitizer stops as it starts is broken, unless the base is stopped too.
  std::optional<Interpreter> openPatched(Flavour flavour) {
    try {
      return open(Side::Patched, flavour);
    } catch (const NotLua& failure) {
      open(Side::Base, flavour);
      result_.fault = faultOfStarting(failure);
      return std::nullopt;
    }
  }

  std::optional<std::string> whyNoVerdictOn(Flavour flavour) {
    const auto lua = openPatched(flavour);
    if (!lua) return std::nullopt;
    Features unwanted;
    for (int shared = 0; shared < kMostFaultsOfTheBase; ++shared) {
      Verification verified;
      try {
        verified = verifyInterpreter(*lua, {unwanted, mostTrials_},
                                     searching_.lasting(searching_.seconds));
      } catch (const ChildFailure& trouble) {
        return std::string("its trials could not be run: ") + trouble.what();
      }
      result_.trials = verified.coverage.trials;
      const auto& found = verified.counterexample;
      if (!found) {
        std::ranges::copy(verified.unreached(), std::back_inserter(result_.leftOut));
        return result_.trials > 0 ? std::nullopt : std::optional("no trial was finished");
      }
      if (!baseFailsToo(*found, flavour)) {
        result_.fault = {found->fault, found->script};
        return std::nullopt;
      }
      result_.faultsOfTheBase.push_back(found->fault);
      // The later features are the rarer ones, so least is lost with them.
      const auto feature = std::find_if(kFeatures.rbegin(), kFeatures.rend(), [&](Feature one) {
        return found->used.has(one) && !unwanted.has(one);
      });
      if (feature == kFeatures.rend()) break;
      unwanted.add(*feature);
      result_.leftOut.emplace_back(featureName(*feature));
    }
    return "the base fails there too: " + result_.faultsOfTheBase.back();
  }

  const Instruments& instruments_;
  const Builder& builder_;
  std::uint64_t mostTrials_;
  const Budget& searching_;
  Correctness result_;
};

} // namespace

Fault faultOfStarting(const NotLua& failure) {
  return {failure.cause, "print(\"Lua has started\")\n"};
}

Correctness correctnessOf(const Instruments& instruments, const Builder& builder,
                          std::uint64_t mostTrials, const Budget& searching) {
  return CorrectnessReview(instruments, builder, mostTrials, searching).run();
}

} // namespace luaadv
