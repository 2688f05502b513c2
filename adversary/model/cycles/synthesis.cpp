#include "adversary/model/cycles/synthesis.hpp"

#include "adversary/model/cycles/tuning.hpp"

#include <numeric>

namespace luaadv::model {

/// Is there a cycle of so many rehashes? It is asked at one large n. The keys of each band have to
/// be a multiple of n and a small constant, so the answer says what they are at any n. One band may
/// also hold the fraction of n by which an array part is just full enough.
class CycleSynthesis::Question {
public:
  Question(const Game& game, std::size_t rehashes, Solver& solver)
      : fill_(game.rules.arrayFill), roundsUp_(game.rules.fillTest == FillTest::AtLeast),
        n_(kSearchedSize * fill_.denominator), scale_(scaleOfCycles(game.rules, n_)),
        turn_(TurnTerms::some(script_, scale_, rehashes)), session_(solver, script_) {
    script_.require(turn_.operations() <= kMostOperationsInTurn);
    // Any move could come first, unless a debt has fixed which comes last.
    script_.require(
        2 * (game.rules.notesDebt() ? turn_.cost(game.cost) : turn_.steps[0].cost(game.cost)) >=
        n_);
    Int reused = 0;
    for (const MoveTerms& step : turn_.steps) {
      reused = reused + step.reused;
      script_.require(!step.after.shape.covers[kFarBand]);
    }
    length_ = script_.define("length", turn_.operations());
    reused_ = script_.define("reused", reused);
    requireKeysInTermsOfN();
    nameCauses();
  }

  std::optional<Cycle> next(const std::set<Cause>& excluded) {
    for (const auto& [cause, holds] : mechanisms_)
      if (excluded.contains(cause)) script_.require(!holds);
    auto solution = session_.solve();
    if (!solution) return std::nullopt;
    // A key that has to land on a tombstone is hard to find, so any detour is better.
    for (const std::int64_t most : {0, 1})
      if ((*solution)[reused_] > most)
        if (const auto safer = session_.attempt(reused_ <= most, kEffortForAShortCycle))
          solution = safer;
    const Bool asSafe = reused_ <= (*solution)[reused_];
    // Z3 answers much sooner where few operations are allowed, so the limit rises from below.
    for (std::int64_t length = 2 * std::ssize(turn_.moves); length < (*solution)[length_];
         length += length / 2)
      if (const auto shorter = session_.attempt(asSafe && length_ <= length, kEffortForAShortCycle))
        solution = shorter;
    Cycle cycle;
    Bool kept = true;
    for (const auto& [cause, holds] : mechanisms_)
      if ((*solution)[holds]) std::tie(cycle.cause, kept) = std::pair{cause, holds};
    makePlain(kept && asSafe && length_ <= (*solution)[length_], *solution);
    cycle.moves = turn_.in(*solution).moves;
    for (const BandKeys& keys : keys_) cycle.live.push_back(shareOf(keys, *solution));
    script_.require(!isLike(cycle));
    return cycle;
  }

private:
  /// whole * n + parts * n / (the fill's denominator) + extra
  struct BandKeys {
    Int whole;
    Int parts;
    Int extra;
  };

  /// First come wishes for a small table. Then its sizes are fixed, which makes it quick to take
  /// away the keys that are not needed.
  void makePlain(Bool kept, Solution& solution) {
    const auto improve = [&](const Bool& wish) {
      const auto better = session_.attempt(kept && wish, kEffortForAWish);
      if (better) solution = *better;
      return better.has_value();
    };
    const auto everyMove = [&](const auto& condition) {
      std::vector<Bool> each(turn_.moves.size());
      std::ranges::transform(turn_.moves, each.begin(), condition);
      return allOf(each);
    };
    const auto wishFor = [&](const auto& condition) {
      const bool granted = improve(everyMove(condition));
      if (granted) kept = kept && everyMove(condition);
      return granted;
    };
    for (const Int& nodes : {Int(2), Int(8), Int(kLargestSmallHash), Int(n_), Int(2 * n_)})
      if (wishFor([&](const Move& move) { return move.after.hash <= nodes; })) break;
    for (const std::size_t band : {std::size_t{0}, kArraySizes - 1, kArraySizes})
      if (wishFor([&](const Move& move) { return !move.after.covers[band]; })) break;
    wishFor([&](const Move& move) { return move.after.hash <= 2 || move.after.hash >= n_; });
    kept = kept && everyMove([&](const Move& move) {
             return move.after == scale_.shape(move.after.in(solution));
           });
    for (std::int64_t least = 0; least < solution[clutter_];) {
      const std::int64_t middle = std::midpoint(least, solution[clutter_]);
      if (!improve(clutter_ <= middle)) least = middle + 1;
    }
  }

  /// Z3 is slow on a whole number times a large factor, so each factor is chosen by truth values.
  void requireKeysInTermsOfN() {
    const std::vector<Bool> fractionOf = script_.choice("fraction_of", kArraySizes);
    const std::vector<Bool> fractionIn = script_.choice("fraction_in", kArraySizes + 2);
    Int clutter = onlyIf(!fractionIn.back(), kPriceOfFraction);
    for (std::size_t band = 0; band < scale_.bands.size(); ++band) {
      BandKeys keys{.extra = script_.declare<Int>("extra")};
      Int total = keys.extra;
      const auto& supply = scale_.bands[band].supply;
      const std::int64_t most = supply ? *supply->value() : *scale_.hashSizes.back().value();
      for (std::int64_t bit = 1; bit * n_ <= most && band != kFarBand; bit *= 2) {
        const auto isSet = script_.declare<Bool>("has_" + std::to_string(bit) + "n");
        keys.whole = keys.whole + onlyIf(isSet, bit);
        total = total + onlyIf(isSet, bit * n_);
      }
      for (std::size_t size = 0; size < kArraySizes && band < kFarBand; ++size) {
        const std::int64_t parts =
            *scale_.bands[size + 1].lastKey.value() / n_ * fill_.numerator % fill_.denominator;
        const Bool chosen = fractionIn[band] && fractionOf[size];
        keys.parts = keys.parts + onlyIf(chosen, parts);
        total = total + onlyIf(chosen, parts * kSearchedSize);
      }
      const auto size = script_.declare<Int>("size_of_extra");
      script_.require(turn_.live[band] == total && within(0 - size, keys.extra, size) &&
                      size <= kMostOperationsInTurn);
      keys_.push_back(
          {script_.define("whole", keys.whole), script_.define("parts", keys.parts), keys.extra});
      clutter = clutter + keys_.back().whole + size;
      if (band < kArraySizes) // Keys above a band that is not full need a loop of their own.
        clutter = clutter + onlyIf(turn_.live[band] < *supply - 1 &&
                                       turn_.live[band + 1] > kMostOperationsInTurn,
                                   kPriceOfGap);
    }
    clutter_ = script_.define("clutter", clutter);
  }

  /// As `Profile` would blame it.
  void nameCauses() {
    Bool resizesArray = false;
    Bool resizesHash = false;
    Bool largeHash = false;
    for (const MoveTerms& step : turn_.steps) {
      resizesArray = resizesArray || step.rehash.after.array > step.rehash.before.array;
      resizesHash = resizesHash || step.rehash.after.hash > step.rehash.before.hash;
      largeHash = largeHash || step.rehash.after.hash >= n_;
    }
    const auto name = [&](Cause cause, const Bool& holds) {
      mechanisms_[cause] = script_.define("mechanism", holds);
    };
    name(Cause::ArrayResize, resizesArray);
    name(Cause::ArrayRead, !resizesArray && !largeHash);
    name(Cause::HashResize, !resizesArray && largeHash && resizesHash);
    name(Cause::FullHash, !resizesArray && largeHash && !resizesHash);
  }

  Share shareOf(const BandKeys& keys, const Solution& solution) const {
    const std::int64_t common = std::gcd(solution[keys.parts], std::int64_t{fill_.denominator});
    const std::int64_t divisor = fill_.denominator / common;
    return {{solution[keys.whole] * divisor + solution[keys.parts] / common,
             solution[keys.extra] * divisor + (roundsUp_ ? divisor - 1 : 0)},
            divisor};
  }

  /// The same hash sizes and kinds of new key, so that the next cycle has other homes to meet.
  Bool isLike(const Cycle& cycle) const {
    std::vector<Bool> same = {mechanisms_.at(cycle.cause)};
    for (std::size_t at = 0; at < cycle.moves.size(); ++at) {
      const Move& move = turn_.moves[at];
      same.push_back(move.after.hashIs[cycle.moves[at].after.hash] &&
                     move.newKey[cycle.moves[at].newKey] &&
                     iff(move.newKeyIsNil, cycle.moves[at].newKeyIsNil));
    }
    return allOf(same);
  }

  Fraction fill_;
  bool roundsUp_;
  std::int64_t n_;
  Scale scale_;
  Script script_;
  TurnTerms turn_;
  Solver::Session session_;
  std::vector<BandKeys> keys_;
  std::map<Cause, Bool> mechanisms_;
  Int length_;
  Int reused_;
  Int clutter_;
};

CycleSynthesis::CycleSynthesis(const Game& game, Solver& solver) : game_(game), solver_(solver) {}
CycleSynthesis::~CycleSynthesis() = default;

std::optional<Cycle> CycleSynthesis::next() {
  for (; exhausted_ < kMostRehashesInTurn; ++exhausted_, question_.reset()) {
    if (!question_) question_ = std::make_unique<Question>(game_, exhausted_ + 1, solver_);
    if (auto cycle = question_->next(excluded_)) return cycle;
  }
  return std::nullopt;
}

} // namespace luaadv::model
