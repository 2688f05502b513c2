// The build runs about a hundred probing sequences once. Rules explain it if the model gives the
// same rehashes and order of traversal. The named models are tried first, then rules near the
// closest.

#include "adversary/real/interpreter/identify.hpp"

#include "adversary/real/interpreter/probe_sequences.hpp"
#include "adversary/real/interpreter/trace.hpp"
#include "adversary/real/interpreter/traits.hpp"
#include "adversary/support/budget.hpp"
#include "adversary/support/ranges.hpp"
#include "core/case/writer.hpp"
#include "core/error.hpp"
#include "core/models.hpp"
#include "properties/sequences.hpp"
#include "properties/shrink.hpp"

#include <algorithm>

namespace luaadv::real {
namespace {

/// Hundreds of steps for most interpreters, and a bearable wait for one that is slow to start.
constexpr double kShrinkSeconds = 3;

class Evidence {
public:
  explicit Evidence(const Interpreter& lua)
      : lua_(lua), probes_(mapped(probeSequences(),
                                  [&](const Sequence& probe) { return affordableOn(lua, probe); })),
        traces_(realTraces(lua, probes_, sampleStrings())) {}

  Identity identity(const Rules& rules, std::optional<std::string> model = {}) const {
    return {rules, misfit(rules) == 0, std::move(model), {}, probes_.size(), lua_.watchable()};
  }

  /// How far `rules` are from one trace: 0 if they explain it, and less the later they go wrong.
  double misfit(const Rules& rules, const Sequence& operations, const Trace& real) const {
    const Trace model = modelTrace(rules, operations);
    double misfit = model.order == real.order ? 0 : 1;
    if (lua_.watchable() && model.rehashes != real.rehashes) {
      const auto agreeing =
          std::ranges::mismatch(model.rehashes, real.rehashes).in1 - model.rehashes.begin();
      misfit += 2 - static_cast<double>(agreeing) / static_cast<double>(model.rehashes.size() + 1);
    }
    return misfit;
  }

  double misfit(const Rules& rules) const {
    double total = 0;
    for (std::size_t at = 0; at < probes_.size(); ++at)
      total += misfit(rules, probes_[at], traces_[at]);
    return total;
  }

  std::string shortestDifference(const Rules& rules) const {
    std::size_t at = 0;
    while (misfit(rules, probes_[at], traces_[at]) == 0) ++at;
    const auto differs = [&](const Sequence& operations) {
      return misfit(rules, operations, traceOf(operations)) > 0;
    };
    const Budget& deadline = lua_.limits().deadline;
    const Budget budget = deadline.lasting(std::min(kShrinkSeconds, deadline.secondsLeft() / 2));
    const Sequence shortest =
        shrinkSequence(probes_[at], differs, [&] { return budget.expired(); });
    return writeCase(shortest, "The build: " + summary(traceOf(shortest), shortest) + "\n" +
                                   describeRules(rules) + ": " +
                                   summary(modelTrace(rules, shortest), shortest));
  }

private:
  Trace traceOf(const Sequence& operations) const {
    return realTraces(lua_, {&operations, 1}, sampleStrings())[0];
  }

  std::string summary(const Trace& trace, const Sequence& operations) const {
    std::string order = "keys in the order " + listOf(trace.order, [&](std::uint32_t number) {
                          return number >= 1 && number <= operations.size()
                                     ? luaLiteral(operations[number - 1].key, sampleStrings())
                                     : "?";
                        });
    if (!lua_.watchable() || trace.rehashes.empty()) return order;
    const RehashEvent& last = trace.rehashes.back();
    return "last rehash at operation " + std::to_string(last.op) + ", to " +
           std::to_string(last.after.array) + " slots and " + std::to_string(last.after.hash) +
           " nodes; " + order;
  }

  const Interpreter& lua_;
  std::vector<Sequence> probes_;
  std::vector<Trace> traces_;
};

struct RulesFit {
  double misfit = 0;
  Rules rules;
};

/// Changes one rule at a time for as long as that helps. A rule that says when another applies
/// does nothing alone, so each change is also tried with those flipped.
RulesFit descend(const Evidence& evidence, RulesFit fit) {
  for (double before = fit.misfit + 1; fit.misfit > 0 && fit.misfit < before;) {
    before = fit.misfit;
    const Rules start = fit.rules;
    for (const RuleSpec& spec : ruleSpecs()) {
      const auto when = std::ranges::find(ruleSpecs(), spec.name + "-when", &RuleSpec::name);
      for (const std::string& value : spec.usualValues)
        for (const std::string& condition :
             when == ruleSpecs().end() ? std::vector<std::string>(1) : when->usualValues) {
          Rules rules = start;
          spec.parse(rules, value);
          if (!condition.empty()) when->parse(rules, condition);
          if (const double misfit = evidence.misfit(rules); misfit < fit.misfit)
            fit = {misfit, rules};
        }
    }
  }
  return fit;
}

Identity identify(const Interpreter& lua, Misfit wanted) {
  const Evidence evidence(lua);
  std::vector<RulesFit> fits;
  for (const Model& model : models()) {
    fits.push_back({evidence.misfit(model.rules), model.rules});
    if (fits.back().misfit == 0) return evidence.identity(model.rules, model.name);
  }
  for (const Releases& known : releases())
    if (evidence.misfit(known.rules) == 0) return evidence.identity(known.rules);
  std::ranges::stable_sort(fits, {}, &RulesFit::misfit);
  RulesFit best = fits[0];
  for (std::size_t at = 0; at < 3 && best.misfit > 0; ++at)
    if (const RulesFit fit = descend(evidence, fits[at]);
        fit.misfit == 0 || fit.misfit < best.misfit / 2)
      best = fit;
  Identity identity = evidence.identity(best.rules);
  if (!identity.explained && wanted == Misfit::Shrink)
    identity.difference = evidence.shortestDifference(best.rules);
  return identity;
}

} // namespace

bool explains(const Rules& rules, const Interpreter& lua) {
  return Evidence(lua).misfit(rules) == 0;
}

Identification Identification::of(const Interpreter& lua, Misfit wanted) {
  try {
    Identity identity = identify(lua, wanted);
    if (identity.explained) identity.rules = withTraitsOf(lua, identity.rules);
    return {std::move(identity), {}};
  } catch (const ChildFailure& failure) {
    if (failure.end == ChildResult::End::Interrupted)
      throw InputError("--time ran out before " + lua.path() + " was identified");
    return {std::nullopt, failure.what()};
  }
}

} // namespace luaadv::real
