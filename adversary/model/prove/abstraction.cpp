#include "adversary/model/prove/abstraction.hpp"

#include "core/names.hpp"

namespace luaadv::model {
namespace {

using Q = Quantity;

Linear freeNodes() { return Q::Hash - Q::LiveNodes - Q::Tombstones; }

/// floor(amount * fraction) <= most, for whole numbers. This and the next keep all that rounding
/// does to a small table.
Conditions roundedAtMost(const Linear& amount, Fraction fraction, const Linear& most) {
  return atMost(fraction.numerator * amount, fraction.denominator * (most + 1) - 1);
}
/// least <= floor(amount * fraction)
Conditions roundedAtLeast(const Linear& amount, Fraction fraction, const Linear& least) {
  return atMost(fraction.denominator * least, fraction.numerator * amount);
}
/// 2 * floor(amount * fraction) <= most
Conditions twiceRoundedAtMost(const Linear& amount, Fraction fraction, const Linear& most) {
  return atMost(2 * (fraction.numerator * amount - (fraction.denominator - 1)),
                fraction.denominator * most);
}
/// Of the next power of two, we keep that it is at most double.
Conditions atMostTwice(const Linear& nodes, const Linear& amount, Fraction fraction) {
  return atMost(fraction.denominator * nodes, 2 * (fraction.numerator * amount));
}
Fraction onePlus(Fraction fraction) {
  return {fraction.denominator + fraction.numerator, fraction.denominator};
}
/// The last key of an array part of `slots`.
Linear lastKeyIn(const Rules& rules, const Linear& slots) {
  return slots - (1 - firstIndex(rules));
}
/// An array part of `slots` is justified by `keys`.
Conditions fullEnough(const Rules& rules, const Linear& slots, const Linear& keys) {
  return atMost(rules.arrayFill.numerator * lastKeyIn(rules, slots),
                rules.arrayFill.denominator * keys);
}

AbstractStep plainStep(std::string name, Conditions guard,
                       const std::map<Quantity, std::int64_t>& changes) {
  AbstractStep step{std::move(name), std::move(guard)};
  step.after[Q::Operations] = Q::Operations + 1;
  for (const auto& [quantity, change] : changes) step.after[quantity] = quantity + change;
  return step;
}

enum class ArrayFate : std::uint8_t { Unread, Kept, Doubled, Quadrupled, Halved, Quartered };
bool grows(ArrayFate fate) { return fate == ArrayFate::Doubled || fate == ArrayFate::Quadrupled; }
bool shrinks(ArrayFate fate) { return fate >= ArrayFate::Halved; }

/// Whether a proof has to know if the last rehash gave headroom. Where that depends on tombstones
/// alone, inserts are not linear whatever is known.
bool notesHeadroom(const Rules& rules) {
  return rules.headroom.numerator > 0 && (rules.headroomWhen == HeadroomWhen::NotGrowing ||
                                          rules.headroomWhen == HeadroomWhen::Unpaid);
}

/// A floor's own phases tell a small hash part from a large one.
bool notesHashSize(const Rules& rules) {
  return rules.notesDebt() && rules.hashFloor.numerator == 0;
}
/// A small hash part is about as large as the largest debt, or less. Both parts go by powers of
/// two, so any other is twice that.
std::int64_t slotsPerSmallNode(const Rules& rules) {
  return std::bit_floor(rules.readDebt.denominator / rules.readDebt.numerator);
}
Conditions isSmall(const Rules& rules, const Linear& nodes, const Linear& slots) {
  return atMost(slotsPerSmallNode(rules) * nodes, lastKeyIn(rules, slots));
}
Conditions isLarge(const Rules& rules, const Linear& nodes, const Linear& slots) {
  return atMost(2 * lastKeyIn(rules, slots), slotsPerSmallNode(rules) * nodes);
}

/// Builds the rehashes by splitting one step into cases, again and again.
class RehashCases {
public:
  explicit RehashCases(const Game& game) : game_(game), rules_(game.rules) {}

  std::vector<AbstractStep> all() && {
    using enum ArrayFate;
    for (const ArrayFate fate : {Unread, Kept, Doubled, Quadrupled, Halved, Quartered}) {
      if (fate == Unread && rules_.recount == Recount::Always && !rules_.notesDebt()) continue;
      if (shrinks(fate) && game_.space != Space::Churn) continue;
      splitByDebt(arraySide(fate), fate);
    }
    return std::move(steps_);
  }

private:
  static AbstractStep narrowed(AbstractStep step, const char* name, const Conditions& conditions) {
    step.name += name;
    step.conditions = step.conditions & conditions;
    return step;
  }

  AbstractStep arraySide(ArrayFate fate) const {
    const Linear arrayKeys = Q::LiveNodes + Q::ArrayKeys + 1 - Pick::HashKeys;
    AbstractStep step = plainStep("rehash",
                                  equal(freeNodes(), 0) & atMost(0, Pick::HashKeys) &
                                      atMost(0, arrayKeys) & atMost(arrayKeys, Pick::Array),
                                  {});
    step.phase.emplace();
    step.after[Q::Array] = Pick::Array;
    step.after[Q::Hash] = Pick::Hash;
    step.after[Q::ArrayKeys] = arrayKeys;
    step.after[Q::LiveNodes] = Pick::HashKeys;
    step.after[Q::Tombstones] = step.after[Q::NodesTaken] = 0;

    const Linear growth = Pick::Array - Q::Array;
    const Linear gained = arrayKeys - Q::ArrayKeys;
    const Linear oldLast = lastKeyIn(rules_, Q::Array);
    const Linear newLast = lastKeyIn(rules_, Pick::Array);
    Linear touched = 0;
    if (fate != ArrayFate::Unread) {
      step = narrowed(step, "", fullEnough(rules_, Pick::Array, arrayKeys));
      step.after[Q::Deletes] = 0;
      touched = Q::Array;
    }
    Trend& trend = step.trends[static_cast<std::size_t>(Part::Array)];
    if (grows(fate)) {
      step = fate == ArrayFate::Doubled
                 ? narrowed(step, ", array doubles", equal(newLast, 2 * oldLast))
                 : narrowed(step, ", array grows more", atMost(4 * oldLast, newLast));
      step = narrowed(step, "", atMost(1, gained) & atMost(gained, growth));
      trend = Trend::Grows;
      touched = touched + growth;
    } else if (shrinks(fate)) {
      step = fate == ArrayFate::Halved
                 ? narrowed(step, ", array halves", equal(2 * newLast, oldLast))
                 : narrowed(step, ", array shrinks more", atMost(4 * newLast, oldLast));
      step = narrowed(step, "", atMost(growth, -1) & atMost(gained, 0) & atMost(growth, gained));
      trend = Trend::Shrinks;
      touched = touched - growth;
    } else {
      step = narrowed(step, fate == ArrayFate::Kept ? ", array kept" : ", array unread",
                      equal(growth, 0) & equal(gained, 0));
    }
    step.cost = game_.cost == Cost::Nodes ? Linear(Pick::Hash) : Q::Hash + Pick::Hash + touched;
    return step;
  }

  void splitByDebt(AbstractStep step, ArrayFate fate) {
    if (!rules_.notesDebt()) return splitByOldNodes(step, fate);
    const Linear left = Q::Debt - (Q::LiveNodes + 1);
    if (fate == ArrayFate::Unread) {
      step.after[Q::Debt] = left;
      splitByOldNodes(narrowed(step, ", debt paid in part", atMost(1, left)), fate);
      step.after[Q::Debt] = 0;
      return splitByOldNodes(narrowed(step, "", atMost(left, 0)), fate);
    }
    step = narrowed(step, "", atMost(rules_.debtPaid == DebtPaid::First ? left : Q::Debt, 0));
    step.phase->lastRead = grows(fate) ? Phase::LastRead::Useful : Phase::LastRead::Wasted;
    step.after[Q::Debt] = grows(fate) ? Linear(0) : Pick::Debt;
    if (!grows(fate))
      step =
          narrowed(step, "",
                   atMost(0, Pick::Debt) & roundedAtMost(Pick::Array, rules_.readDebt, Pick::Debt) &
                       roundedAtLeast(Pick::Array, rules_.readDebt, Pick::Debt));
    splitByOldNodes(step, fate);
  }

  void splitByOldNodes(const AbstractStep& step, ArrayFate fate) {
    const auto signsOf = [&](OldNodes old) {
      return RehashSigns{old, fate == ArrayFate::Kept || shrinks(fate)};
    };
    const RehashSigns live = signsOf(OldNodes::AllLive);
    const RehashSigns dead = signsOf(OldNodes::SomeTombstones);
    splitByFloor(narrowed(step, ", no nodes", equal(Q::Hash, 0)), signsOf(OldNodes::None));
    const AbstractStep some = narrowed(step, "", atMost(1, Q::LiveNodes));
    if (!notesHeadroom(rules_) && headroomAt(rules_, live) == headroomAt(rules_, dead) &&
        floorAt(rules_, live) == floorAt(rules_, dead))
      return splitByFloor(some, live);
    splitByHeadroom(narrowed(some, ", all live", equal(Q::Tombstones, 0)), live, fate);
    splitByFloor(narrowed(some, ", tombstones", atMost(1, Q::Tombstones)), dead);
  }

  void splitByHeadroom(const AbstractStep& step, RehashSigns signs, ArrayFate fate) {
    RehashSigns other = signs;
    if (notesHeadroom(rules_) && rules_.headroomWhen == HeadroomWhen::NotGrowing) {
      other.outgrown = true;
      splitByFloor(narrowed(step, ", outgrown", atMost(Q::Hash + 1, Pick::HashKeys)), other);
      splitByFloor(narrowed(step, "", atMost(Pick::HashKeys, Q::Hash)), signs);
    } else if (notesHeadroom(rules_) && grows(fate)) {
      other.growthPays = true;
      const Linear paidKeys = Pick::Array + rules_.sparedKeys;
      splitByFloor(narrowed(step, ", growth pays", atMost(Pick::HashKeys, paidKeys)), other);
      splitByFloor(narrowed(step, "", atMost(paidKeys + 1, Pick::HashKeys)), signs);
    } else {
      splitByFloor(step, signs);
    }
  }

  /// A hash part that is larger than its floor would make it is at least twice as large.
  void splitByFloor(AbstractStep step, RehashSigns signs) {
    const Fraction asked = onePlus(headroomAt(rules_, signs));
    const Fraction floor = floorAt(rules_, signs);
    if (notesHeadroom(rules_))
      step.phase->headroom = headroomAt(rules_, signs) == rules_.headroom
                                 ? Phase::Headroom::Given
                                 : Phase::Headroom::Withheld;
    step = narrowed(step, "",
                    roundedAtMost(Pick::HashKeys, asked, Pick::Hash) &
                        atMost(Pick::HashKeys, Pick::Hash));
    AbstractStep byKeys = narrowed(step, "", atMostTwice(Pick::Hash, Pick::HashKeys, asked));
    if (floor.numerator > 0) {
      step.phase->hashSize = Phase::HashSize::AtFloor;
      splitByHashTrend(narrowed(step, ", at the floor",
                                roundedAtMost(Pick::Array, floor, Pick::Hash) &
                                    atMostTwice(Pick::Hash, Pick::Array, floor)),
                       signs.oldNodes);
      byKeys =
          narrowed(byKeys, ", above the floor", twiceRoundedAtMost(Pick::Array, floor, Pick::Hash));
      byKeys.phase->hashSize = Phase::HashSize::AboveFloor;
    }
    if (!notesHashSize(rules_)) return splitByHashTrend(byKeys, signs.oldNodes);
    byKeys.phase->hashSize = Phase::HashSize::Small;
    splitByHashTrend(narrowed(byKeys, ", small", isSmall(rules_, Pick::Hash, Pick::Array)),
                     signs.oldNodes);
    byKeys.phase->hashSize = Phase::HashSize::Large;
    splitByHashTrend(narrowed(byKeys, ", large", isLarge(rules_, Pick::Hash, Pick::Array)),
                     signs.oldNodes);
  }

  void splitByHashTrend(const AbstractStep& step, OldNodes old) {
    const auto add = [&](Trend trend, const char* name, const Conditions& conditions) {
      AbstractStep one = narrowed(step, name, conditions);
      one.trends[static_cast<std::size_t>(Part::Hash)] = trend;
      splitByNewKey(one);
    };
    add(Trend::Same, ", hash kept", equal(Pick::Hash, Q::Hash));
    add(Trend::Grows, ", hash grows", atMost(old == OldNodes::None ? 1 : 2 * Q::Hash, Pick::Hash));
    if (old != OldNodes::None)
      add(Trend::Shrinks, ", hash shrinks", atMost(2 * Pick::Hash, Q::Hash));
  }

  /// Where nil inserts, the new key is counted and then at once deleted.
  void splitByNewKey(const AbstractStep& step) {
    steps_.push_back(step);
    if (game_.space != Space::Churn || !rules_.nilLeavesTombstone()) return;
    const auto nilLeaves = [&](const char* name, Quantity keys) {
      AbstractStep one = step;
      one.after[keys] = one.after[keys] - 1;
      one.after[Q::Deletes] = one.after[Q::Deletes] + 1;
      if (keys == Q::LiveNodes) one.after[Q::Tombstones] = 1;
      steps_.push_back(narrowed(one, name, atMost(0, one.after[keys])));
    };
    nilLeaves(", nil into a node", Q::LiveNodes);
    if (step.trends[static_cast<std::size_t>(Part::Array)] == Trend::Grows)
      nilLeaves(", nil into a slot", Q::ArrayKeys);
  }

  const Game& game_;
  const Rules& rules_;
  std::vector<AbstractStep> steps_;
};

} // namespace

Phase Phase::ofEmptyTable(const Rules& rules) {
  return {notesHashSize(rules) ? HashSize::Large : HashSize::NoFloor,
          rules.notesDebt() ? LastRead::Useful : LastRead::Ignored,
          notesHeadroom(rules) ? Headroom::Given : Headroom::Ignored};
}

Phase Phase::then(Phase rehash) const {
  if (rehash.lastRead == LastRead::Ignored) rehash.lastRead = lastRead;
  return rehash;
}

std::string Phase::name() const {
  constexpr std::array<std::string_view, 5> kHashSizes = {
      "no floor", "at the floor", "above the floor", "small hash part", "large hash part"};
  std::vector<std::string> parts = {nameOf(kHashSizes, hashSize)};
  if (lastRead != LastRead::Ignored)
    parts.emplace_back(lastRead == LastRead::Wasted ? "last read wasted" : "last read useful");
  if (headroom != Headroom::Ignored)
    parts.emplace_back(headroom == Headroom::Given ? "with headroom" : "no headroom");
  return listOf(parts, std::identity{});
}

std::vector<AbstractStep> abstractSteps(const Game& game) {
  std::vector<AbstractStep> steps = {
      plainStep("no count changes", {}, {}),
      plainStep("insert into a slot", atMost(Q::ArrayKeys + 1, Q::Array), {{Q::ArrayKeys, 1}}),
      plainStep("insert into a free node", atMost(1, freeNodes()),
                {{Q::LiveNodes, 1}, {Q::NodesTaken, 1}})};
  if (game.space == Space::Churn) {
    const std::int64_t left = game.rules.deletion == Deletion::Tombstone ? 1 : 0;
    steps.push_back(plainStep("insert into a tombstone", atMost(1, Q::Tombstones),
                              {{Q::LiveNodes, 1}, {Q::Tombstones, -1}}));
    steps.push_back(plainStep("delete from a slot", atMost(1, Q::ArrayKeys),
                              {{Q::ArrayKeys, -1}, {Q::Deletes, 1}}));
    steps.push_back(plainStep("delete from a node", atMost(1, Q::LiveNodes),
                              {{Q::LiveNodes, -1}, {Q::Tombstones, left}, {Q::Deletes, 1}}));
    if (game.rules.nilLeavesTombstone())
      steps.push_back(plainStep("nil into a free node", atMost(1, freeNodes()),
                                {{Q::Tombstones, 1}, {Q::NodesTaken, 1}}));
  }
  for (AbstractStep& rehash : RehashCases(game).all()) steps.push_back(std::move(rehash));
  return steps;
}

Conditions candidateInvariants(const Rules& rules) {
  const Linear keys = Q::ArrayKeys + Q::LiveNodes;
  Conditions candidates = {
      freeNodes(), Q::Array - Q::ArrayKeys, Q::ArrayKeys,      Q::LiveNodes,   Q::Tombstones,
      Q::Deletes,  Q::NodesTaken,           0 - Q::Tombstones, 0 - Q::Deletes, Q::Debt,
      0 - Q::Debt};
  for (const Linear& gone : {Linear(Q::Deletes), 2 * Q::Deletes, Linear(Q::Tombstones)})
    candidates = candidates & atMost(keys + gone, Q::Operations);
  const Linear usedAtRehash = Q::LiveNodes + Q::Tombstones - Q::NodesTaken;
  const Fraction asked = onePlus(rules.headroom);
  const Fraction floor = rules.hashFloor;
  candidates = candidates & fullEnough(rules, Q::Array, Q::ArrayKeys + Q::Deletes) &
               atMost(0, usedAtRehash) & atMost(Q::NodesTaken, Q::Operations) &
               roundedAtMost(usedAtRehash, asked, Q::Hash) &
               atMostTwice(Q::Hash, usedAtRehash, asked) &
               atMostTwice(Q::Hash, Q::LiveNodes + Q::Deletes, asked);
  if (rules.notesDebt())
    candidates = candidates & roundedAtLeast(Q::Array, rules.readDebt, Q::Debt);
  if (notesHashSize(rules))
    candidates = candidates & isSmall(rules, Q::Hash, Q::Array) & isLarge(rules, Q::Hash, Q::Array);
  if (notesHeadroom(rules))
    candidates = candidates & atMost(usedAtRehash, Q::Array + rules.sparedKeys);
  if (floor.numerator == 0) return candidates;
  return candidates & roundedAtMost(Q::Array, floor, Q::Hash) &
         twiceRoundedAtMost(Q::Array, floor, Q::Hash) & atMostTwice(Q::Hash, Q::Array, floor);
}

} // namespace luaadv::model
