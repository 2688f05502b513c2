#include "adversary/model/prove/abstraction.hpp"

#include <numeric>

namespace luaadv {
namespace {

using Q = Quantity;

Linear was(Quantity quantity) { return Linear::before(quantity); }
Linear now(Quantity quantity) { return Linear::after(quantity); }
Linear freeNodes() { return was(Q::Hash) - was(Q::LiveNodes) - was(Q::Tombstones); }

Conditions operator&(Conditions a, const Conditions& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}
Conditions atMost(const Linear& a, const Linear& b) { return {b - a}; }
Conditions equal(const Linear& a, const Linear& b) { return {a - b, b - a}; }
/// result = floor(value * fraction)
Conditions floorOf(const Linear& result, const Linear& value, Fraction fraction) {
  const Linear rest = fraction.numerator * value - fraction.denominator * result;
  return atMost(0, rest) & atMost(rest, fraction.denominator - 1);
}
/// An array part of `slots` is justified by `keys`.
Conditions fullEnough(const Rules& rules, const Linear& slots, const Linear& keys) {
  return atMost(rules.arrayFill.numerator * (slots - (1 - firstIndex(rules))),
                rules.arrayFill.denominator * keys);
}

AbstractStep plainStep(std::string name, Conditions guard,
                       std::map<Quantity, std::int64_t> changes) {
  changes[Q::Operations] = 1;
  for (std::size_t index = 0; index < kQuantities; ++index) {
    const auto quantity = static_cast<Quantity>(index);
    guard = guard & equal(now(quantity), was(quantity) + changes[quantity]);
  }
  return {std::move(name), std::move(guard), 0};
}

enum class ArrayFate : std::uint8_t { Unread, Kept, Grown, Shrunk };

/// Builds the rehashes as a product of independent case splits.
class RehashCases {
public:
  explicit RehashCases(const Game& game) : game_(game), rules_(game.rules) {}

  std::vector<AbstractStep> all() const {
    std::vector<AbstractStep> steps;
    for (const ArrayFate fate :
         {ArrayFate::Unread, ArrayFate::Kept, ArrayFate::Grown, ArrayFate::Shrunk}) {
      if (fate == ArrayFate::Unread && rules_.recount == Recount::Always) continue;
      if (fate == ArrayFate::Shrunk && game_.space != Space::Churn) continue;
      for (const OldNodes old : {OldNodes::None, OldNodes::AllLive, OldNodes::SomeTombstones}) {
        std::vector<AbstractStep> cases = {common(fate, old)};
        for (const auto& split :
             {hashSizeCases(fate, old), hashChangeCases(old), newKeyCases(fate)})
          cases = product(cases, split);
        steps.insert(steps.end(), cases.begin(), cases.end());
      }
    }
    return steps;
  }

private:
  static std::vector<AbstractStep> product(const std::vector<AbstractStep>& cases,
                                           const std::vector<AbstractStep>& split) {
    std::vector<AbstractStep> result;
    for (const AbstractStep& one : cases)
      for (const AbstractStep& other : split)
        result.push_back({one.name + other.name, one.conditions & other.conditions, one.cost});
    return result;
  }

  AbstractStep common(ArrayFate fate, OldNodes old) const {
    AbstractStep step{"rehash",
                      equal(freeNodes(), 0) & equal(now(Q::Operations), was(Q::Operations) + 1) &
                          equal(hashKeys_ + arrayKeys_, was(Q::LiveNodes) + was(Q::ArrayKeys) + 1) &
                          atMost(0, hashKeys_) & atMost(0, arrayKeys_) &
                          atMost(arrayKeys_, now(Q::Array))};
    const auto add = [&](const char* name, const Conditions& conditions) {
      step = {step.name + name, step.conditions & conditions};
    };
    if (old == OldNodes::None) add(" of no nodes", equal(was(Q::Hash), 0));
    if (old == OldNodes::AllLive)
      add(" of live nodes", atMost(1, was(Q::LiveNodes)) & equal(was(Q::Tombstones), 0));
    if (old == OldNodes::SomeTombstones)
      add(" with tombstones", atMost(1, was(Q::LiveNodes)) & atMost(1, was(Q::Tombstones)));

    const std::int64_t extraSlot = 1 - firstIndex(rules_);
    const Linear growth = now(Q::Array) - was(Q::Array);
    const Linear gained = arrayKeys_ - was(Q::ArrayKeys);
    Linear touched = was(Q::Array);
    if (fate != ArrayFate::Unread) add("", fullEnough(rules_, now(Q::Array), arrayKeys_));
    if (fate == ArrayFate::Grown) {
      add(", array grows",
          atMost(was(Q::Array) - extraSlot, growth) & atMost(1, gained) & atMost(gained, growth));
      touched = touched + growth;
    } else if (fate == ArrayFate::Shrunk) {
      add(", array shrinks", atMost(2 * now(Q::Array), was(Q::Array) + extraSlot) &
                                 atMost(growth, -1) & atMost(gained, 0) & atMost(growth, gained));
      touched = touched - growth;
    } else {
      add(fate == ArrayFate::Kept ? ", array kept" : ", array unread",
          equal(growth, 0) & equal(gained, 0));
      if (fate == ArrayFate::Unread) touched = 0;
    }
    step.cost = game_.cost == Cost::Nodes ? now(Q::Hash) : was(Q::Hash) + now(Q::Hash) + touched;
    return step;
  }

  /// Of the next power of two, we keep only that it is less than double.
  std::vector<AbstractStep> hashSizeCases(ArrayFate fate, OldNodes old) const {
    const RehashSigns signs{old, fate == ArrayFate::Kept || fate == ArrayFate::Shrunk};
    const Linear asked = Linear::scratch(Scratch::Asked);
    const Linear floor = Linear::scratch(Scratch::Floor);
    const Conditions sized = floorOf(asked - hashKeys_, hashKeys_, headroomAt(rules_, signs)) &
                             floorOf(floor, now(Q::Array), floorAt(rules_, signs)) &
                             atMost(asked, now(Q::Hash)) & atMost(floor, now(Q::Hash));
    std::vector<AbstractStep> cases = {{"", sized & atMost(now(Q::Hash), 2 * asked)}};
    if (floorAt(rules_, signs).numerator > 0)
      cases.push_back({", at the floor", sized & atMost(now(Q::Hash), 2 * floor)});
    return cases;
  }

  static std::vector<AbstractStep> hashChangeCases(OldNodes old) {
    if (old == OldNodes::None) return {{}};
    return {{", hash kept", equal(now(Q::Hash), was(Q::Hash))},
            {", hash grows", atMost(2 * was(Q::Hash), now(Q::Hash))},
            {", hash shrinks", atMost(2 * now(Q::Hash), was(Q::Hash))}};
  }

  /// Where nil inserts, the new key is counted and then at once deleted.
  std::vector<AbstractStep> newKeyCases(ArrayFate fate) const {
    const auto outcome = [&](std::int64_t nilInHash, std::int64_t nilInArray) {
      return equal(now(Q::LiveNodes), hashKeys_ - nilInHash) &
             equal(now(Q::Tombstones), nilInHash) &
             equal(now(Q::ArrayKeys), arrayKeys_ - nilInArray) & atMost(nilInHash, hashKeys_) &
             equal(now(Q::Deletes),
                   (fate == ArrayFate::Unread ? was(Q::Deletes) : 0) + nilInHash + nilInArray);
    };
    std::vector<AbstractStep> cases = {{"", outcome(0, 0)}};
    if (game_.space != Space::Churn || !rules_.nilLeavesTombstone()) return cases;
    cases.push_back({", nil into a node", outcome(1, 0)});
    if (fate == ArrayFate::Grown) cases.push_back({", nil into a slot", outcome(0, 1)});
    return cases;
  }

  const Game& game_;
  const Rules& rules_;
  Linear hashKeys_ = Linear::scratch(Scratch::HashKeys);
  Linear arrayKeys_ = Linear::scratch(Scratch::ArrayKeys);
};

} // namespace

Linear Linear::variable(std::size_t index) {
  Linear single;
  single.factors.at(index) = 1;
  return single;
}

std::int64_t Linear::at(const StepValues& values) const {
  return std::inner_product(factors.begin(), factors.end(), values.begin(), constant);
}

Linear Linear::advanced() const {
  Linear later(constant);
  std::copy_n(factors.begin(), kQuantities, later.factors.begin() + kQuantities);
  return later;
}

Linear operator+(Linear a, const Linear& b) {
  for (std::size_t index = 0; index < kStepVariables; ++index) a.factors[index] += b.factors[index];
  a.constant += b.constant;
  return a;
}

Linear operator*(std::int64_t factor, Linear a) {
  for (std::int64_t& each : a.factors) each *= factor;
  a.constant *= factor;
  return a;
}

std::vector<AbstractStep> abstractSteps(const Game& game) {
  std::vector<AbstractStep> steps = RehashCases(game).all();
  steps.push_back(plainStep("no count changes", {}, {}));
  steps.push_back(plainStep("insert into a slot", atMost(was(Q::ArrayKeys) + 1, was(Q::Array)),
                            {{Q::ArrayKeys, 1}}));
  steps.push_back(
      plainStep("insert into a free node", atMost(1, freeNodes()), {{Q::LiveNodes, 1}}));
  if (game.space != Space::Churn) return steps;
  const std::int64_t left = game.rules.deletion == Deletion::Tombstone ? 1 : 0;
  steps.push_back(plainStep("insert into a tombstone", atMost(1, was(Q::Tombstones)),
                            {{Q::LiveNodes, 1}, {Q::Tombstones, -1}}));
  steps.push_back(plainStep("delete from a slot", atMost(1, was(Q::ArrayKeys)),
                            {{Q::ArrayKeys, -1}, {Q::Deletes, 1}}));
  steps.push_back(plainStep("delete from a node", atMost(1, was(Q::LiveNodes)),
                            {{Q::LiveNodes, -1}, {Q::Tombstones, left}, {Q::Deletes, 1}}));
  if (game.rules.nilLeavesTombstone())
    steps.push_back(
        plainStep("nil into a free node", atMost(1, freeNodes()), {{Q::Tombstones, 1}}));
  return steps;
}

Conditions candidateInvariants(const Rules& rules) {
  const Linear keys = was(Q::ArrayKeys) + was(Q::LiveNodes);
  Conditions candidates = {freeNodes(),
                           was(Q::Array) - was(Q::ArrayKeys),
                           was(Q::ArrayKeys),
                           was(Q::LiveNodes),
                           was(Q::Tombstones),
                           was(Q::Deletes),
                           0 - was(Q::Tombstones),
                           0 - was(Q::Deletes)};
  for (const Linear& gone : {was(Q::Deletes), 2 * was(Q::Deletes), was(Q::Tombstones)})
    candidates = candidates & atMost(keys + gone, was(Q::Operations));
  candidates = candidates & fullEnough(rules, was(Q::Array), was(Q::ArrayKeys) + was(Q::Deletes));
  const std::int64_t perHeadroom = rules.headroom.denominator;
  const std::int64_t perFloor = rules.hashFloor.denominator;
  for (const Linear& gone : {was(Q::Deletes), was(Q::Tombstones)}) {
    const Linear asked =
        (perHeadroom + rules.headroom.numerator) * perFloor * (was(Q::LiveNodes) + gone) +
        rules.hashFloor.numerator * perHeadroom * was(Q::Array);
    candidates = candidates & atMost(perHeadroom * perFloor * was(Q::Hash), 2 * asked);
  }
  return candidates;
}

} // namespace luaadv
