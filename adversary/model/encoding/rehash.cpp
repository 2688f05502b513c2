#include "adversary/model/encoding/rehash.hpp"

namespace luaadv::model {
namespace {

/// For each band: would a rehash that reads the array part make it hold that band?
std::vector<Bool> justifiedBands(const Scale& scale, const Counts& keys) {
  const auto [fill, of] = scale.rules.arrayFill;
  std::vector<Bool> justified;
  Counts upTo;
  for (std::size_t band = 0; band < keys.size(); ++band) {
    upTo.push_back(keys[band]);
    const Int present = of * sumOf(upTo);
    const Int share = fill * scale.bands[band].lastKey;
    const Bool fullEnough =
        scale.rules.fillTest == FillTest::Above ? present > share : present >= share;
    switch (scale.bands[band].kind) {
    case Band::Kind::Sizing: justified.push_back(keys[band] > 0 && fullEnough); break;
    case Band::Kind::Blurred: justified.push_back(keys[band] > 0); break; // No shape ends there.
    default: justified.emplace_back(false);
    }
  }
  return justified;
}

Bool endsWith(const Shape& shape, std::size_t band) {
  return shape.covers[band] && (band + 1 == shape.covers.size() ? true : !shape.covers[band + 1]);
}

/// Is floor(amount * fraction) at most `most`? Without a division, which is slow to solve.
Bool shareAtMost(const Int& amount, Fraction fraction, const Int& most) {
  if (fraction.numerator == 0) return most >= 0;
  return fraction.numerator * amount < fraction.denominator * (most + 1);
}

Int shareOf(const Int& amount, Fraction fraction) {
  return floorDiv(fraction.numerator * amount, fraction.denominator);
}

Bool arrayGrows(const Shape& before, const Shape& after) {
  std::vector<Bool> gained;
  gained.reserve(after.covers.size());
  for (std::size_t band = 0; band < after.covers.size(); ++band)
    gained.push_back(after.covers[band] && !before.covers[band]);
  return anyOf(gained);
}

/// Does a hash part whose nodes were all live go without headroom?
Bool withholdsHeadroom(const Rules& rules, const Shape& before, const Shape& after,
                       const Int& hashKeys) {
  switch (rules.headroomWhen) {
  case HeadroomWhen::Tombstones: return true;
  case HeadroomWhen::NotGrowing: return hashKeys > before.hash;
  case HeadroomWhen::Unpaid:
    return arrayGrows(before, after) && hashKeys <= after.array + rules.sparedKeys;
  case HeadroomWhen::Always: break;
  }
  return false;
}

/// Is the hash part of `after` the smallest that has the nodes which the rules ask for?
Bool suitsHash(const Scale& scale, const Shape& after, const Int& keys, const Bool& getsHeadroom,
               const Bool& getsFloor) {
  const Rules& rules = scale.rules;
  const Fraction withHeadroom{rules.headroom.denominator + rules.headroom.numerator,
                              rules.headroom.denominator};
  const auto suffice = [&](const Int& nodes) {
    return keys <= nodes && implies(getsHeadroom, shareAtMost(keys, withHeadroom, nodes)) &&
           implies(getsFloor, shareAtMost(after.array, rules.hashFloor, nodes));
  };
  std::vector<Bool> each;
  for (std::size_t at = 0; at < scale.hashSizes.size(); ++at) {
    if (after.hashIs[at].value() == 0) continue;
    const Int& nodes = scale.hashSizes[at];
    const Bool noSmallerWould = at == 0 ? true : !suffice(at == 1 ? 0 : floorDiv(nodes, 2));
    each.push_back(implies(after.hashIs[at], suffice(nodes) && noSmallerWould));
  }
  return allOf(each);
}

} // namespace

Bool justifiesArray(const Scale& scale, const Shape& shape, const Counts& keys) {
  const std::vector<Bool> justified = justifiedBands(scale, keys);
  std::vector<Bool> each;
  each.reserve(keys.size());
  for (std::size_t band = 0; band < keys.size(); ++band)
    if (scale.bands[band].kind == Band::Kind::Sizing)
      each.push_back(implies(endsWith(shape, band), justified[band]));
  return allOf(each);
}

Bool suitsArray(const Scale& scale, const Shape& shape, const Counts& keys) {
  const std::vector<Bool> justified = justifiedBands(scale, keys);
  std::vector<Bool> each = {justifiesArray(scale, shape, keys)};
  for (std::size_t band = 0; band < keys.size(); ++band)
    each.push_back(implies(justified[band], shape.covers[band]));
  return allOf(each);
}

Int debtOfRead(const Rules& rules, const Shape& before, const Shape& after) {
  if (!rules.notesDebt()) return 0;
  return onlyIf(!arrayGrows(before, after), shareOf(after.array, rules.readDebt));
}

Int someDebt(Script& script, const Rules& rules, const Shape& shape) {
  if (!rules.notesDebt()) return 0;
  const auto debt = script.declare<Int>("debt");
  script.require(within(0, debt, shareOf(shape.array, rules.readDebt)));
  return debt;
}

RehashTerms encodeRehash(Script& script, const Scale& scale, const Shape& before,
                         const Counts& counted, const Bool& tombstones, const Int& debt,
                         const Shape& after) {
  const Rules& rules = scale.rules;
  std::vector<Bool> mayJoin;
  std::vector<Bool> kept;
  Shape smaller = before;
  for (std::size_t band = 0; band < counted.size(); ++band) {
    if (scale.bands[band].kind != Band::Kind::Outside)
      mayJoin.push_back(!before.covers[band] && counted[band] > 0);
    kept.push_back(iff(before.covers[band], after.covers[band]));
    smaller.covers[band] = before.covers[band] && after.covers[band];
  }
  const Int payment = before.beyondArray(counted);
  const Int left =
      rules.notesDebt() ? script.define("debt_left", onlyIf(debt > payment, debt - payment)) : 0;
  const Bool inDebt = (rules.debtPaid == DebtPaid::First ? left : debt) > 0;
  const Bool read =
      script.define("read", !inDebt && (rules.recount == Recount::Always || anyOf(mayJoin)));
  const Int hashKeys = script.define("hash_keys", after.beyondArray(counted));

  // An empty hash part is one dummy node, which Lua 5.5 takes for a deleted entry.
  const Bool getsHeadroom =
      rules.headroom.numerator > 0 &&
      (!withholdsHeadroom(rules, before, after, hashKeys) || tombstones || before.hashIs[0]);
  const Bool getsFloor =
      rules.hashFloor.numerator > 0 &&
      (rules.floorWhen == FloorWhen::Tombstones ? tombstones : read && !arrayGrows(before, after));
  const Bool holds = ifElse(read, suitsArray(scale, after, counted), allOf(kept)) &&
                     suitsHash(scale, after, hashKeys, script.define("gets_headroom", getsHeadroom),
                               script.define("gets_floor", getsFloor));
  return {before,
          after,
          read,
          smaller.beyondArray(counted) - 1,
          hashKeys,
          holds,
          script.define("debt", ifElse(read, debtOfRead(rules, before, after), left))};
}

Int RehashTerms::cost(Cost cost) const {
  const Int resized =
      ifElse(after.array >= before.array, after.array - before.array, before.array - after.array);
  switch (cost) {
  case Cost::Rehashes: return 1;
  case Cost::Nodes: return after.hash;
  case Cost::Work: return before.hash + after.hash + resized + onlyIf(read, before.array);
  case Cost::Calls: return movedKeys;
  case Cost::Probes: break;
  }
  throw std::logic_error("counts do not decide probes");
}

} // namespace luaadv::model
