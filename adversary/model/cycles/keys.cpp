// A cycle from Z3 says only how many keys of each band (a range of integers) come and go. This
// gives them numbers. In each band most keys stay, and one loop inserts them. The few that come and
// go are numbered from the band's other end, so the two kinds never meet. They are either the same
// at every turn, or new ones of which the oldest leave first. Either way a turn ends with as many
// live keys in each band as it began with, and deletes only keys that are live. What the counts
// leave open is drawn at random: where the turn starts, small shifts of the keys, and the size of
// the table.

#include "adversary/model/cycles/keys.hpp"

#include "adversary/model/cycles/tuning.hpp"
#include "adversary/programs/tuning.hpp"

#include <algorithm>
#include <numeric>

namespace luaadv::model {
namespace {

using Step = CycleWriter::Step;

std::int64_t keysGainedBy(const Step& step) {
  if (step.change == Change::InsertTombstone) return 0;
  return step.change == Change::Delete ? -1 : 1;
}

/// The keys of one band that come and go, by numbers from 0. Those below `atStart` are live when
/// the turn starts. The next turn's are higher by `advance`.
struct Traffic {
  std::int64_t atStart = 0;
  std::int64_t advance = 0;
  std::vector<std::int64_t> numbers; ///< For each of the band's steps.
};

/// New keys at each turn, of which the oldest leave first.
Traffic movingTraffic(const std::vector<Step>& steps, std::int64_t atStart) {
  Traffic traffic{atStart, std::ranges::count_if(steps, [](const Step& step) {
                    return step.change != Change::Delete;
                  })};
  std::int64_t inserts = atStart;
  std::int64_t deletes = 0;
  for (const Step& step : steps)
    traffic.numbers.push_back(step.change == Change::Delete ? deletes++ : inserts++);
  return traffic;
}

/// The same keys at each turn. Those that were live at its start are so again at its end.
Traffic fixedTraffic(const std::vector<Step>& steps, std::int64_t atStart, Random& random) {
  Traffic traffic{atStart};
  std::vector<std::int64_t> live(static_cast<std::size_t>(atStart));
  std::iota(live.begin(), live.end(), 0);
  std::int64_t fresh = atStart;
  for (const Step& step : steps) {
    if (step.change == Change::Delete) {
      std::swap(random.pick(live), live.back());
      traffic.numbers.push_back(live.back());
      live.pop_back();
    } else {
      traffic.numbers.push_back(fresh++);
      if (step.change != Change::InsertTombstone) live.push_back(fresh - 1);
    }
  }
  std::int64_t gone = 0;
  for (const std::int64_t survivor : live) {
    if (survivor < atStart) continue;
    while (std::ranges::count(live, gone) > 0) ++gone;
    std::ranges::replace(traffic.numbers, survivor, gone++);
  }
  return traffic;
}

/// Joins it to the last loop if that ends with the key before its first.
void addRun(Program& program, const Share& keys, const Action& action) {
  if (keys.whole.perN == 0 && keys.whole.plus <= 0) return;
  if (!program.empty()) {
    Loop& last = program.back();
    const Action& before = last.body[0];
    if (last.divisor == 1 && before.stride == action.stride &&
        before.offset + before.stride.plus * last.turns == action.offset) {
      last.turns = keys.divisor * last.turns + keys.whole;
      last.divisor = keys.divisor;
      return;
    }
  }
  program.push_back({keys.whole, {action}, keys.divisor});
}

/// What all multiples of n in the program are divisible by, as a power of two.
std::int64_t commonPowerOfTwo(const Program& program) {
  std::uint64_t bits = 0;
  for (const Loop& loop : program) {
    bits |= static_cast<std::uint64_t>(loop.turns.perN);
    for (const Action& action : loop.body) bits |= static_cast<std::uint64_t>(action.offset.perN);
  }
  return bits == 0 ? 1 : std::int64_t{1} << std::countr_zero(bits);
}

} // namespace

CycleWriter::CycleWriter(const Rules& rules, const Cycle& cycle)
    : live_(cycle.live), unit_(scaleOfCycles(rules, 1)) {
  // The turn is the same at every size, so it is played where no limit of Lua's is near.
  Rules roomy = rules;
  roomy.arrayBits = Rules{}.arrayBits;
  const std::int64_t n = (std::int64_t{1} << 30) / *unit_.bands[kFarBand].lastKey.value();
  const Scale scale = scaleOfCycles(roomy, n);
  for (const Batch& batch : planOfTurn(scale, cycle.at(n)).value_or(Plan{})) {
    std::size_t band = 0;
    while (scale.rangeOfBand(band) < batch.range) ++band;
    steps_.insert(steps_.end(), batch.count, {band, batch.change});
  }
}

Program CycleWriter::someProgram(KeyChoice choice, Random& random) const {
  const auto shift = [&] {
    return choice == KeyChoice::Plain || random.chance(kEvenOdds)
               ? 0
               : random.between(0, kMostKeyShift);
  };
  std::vector<Step> steps = steps_;
  std::vector<Share> live = live_;
  const auto start = steps.begin() + random.between(0, std::ssize(steps) - 1);
  for (auto step = steps.begin(); step != start; ++step)
    live[step->band] = live[step->band].plus(keysGainedBy(*step));
  std::ranges::rotate(steps, start);

  Program program;
  Loop turns{{0, 0}, std::vector<Action>(steps.size())};
  std::vector<std::size_t> order(live.size());
  std::iota(order.begin(), order.end(), 0);
  if (random.chance(kEvenOdds))
    std::swap(order[kFarBand], order.back()); // The first gets its home.
  for (const std::size_t band : order) {
    std::vector<Step> own;
    std::int64_t level = 0;
    std::int64_t leaving = 0;
    for (const Step& step : steps)
      if (step.band == band) {
        level += keysGainedBy(own.emplace_back(step));
        leaving = std::max(leaving, -level);
      }
    if (!own.empty() && shift() > 0 && live[band].at(kOrderingSize) > leaving)
      ++leaving; // It stays a turn longer.
    const Traffic traffic =
        random.chance(kEvenOdds) ? movingTraffic(own, leaving) : fixedTraffic(own, leaving, random);

    // The keys that stay count away from 0. Those that come and go count down: from the last key
    // of their band or, if they are negative, from beyond those that stay.
    const Band& keys = unit_.bands[band];
    const Share staying = live[band].plus(-leaving);
    Action first{{0, -1}};
    Affine top = -1 * staying.whole + Affine{-shift(), -1};
    if (keys.kind != Band::Kind::Outside) {
      const std::int64_t last = *keys.lastKey.value();
      first = {{0, 1}, band == 0 ? Affine{0, last - *keys.supply->value()} : Affine{last / 2, 0}};
      top = {last, 0};
    }
    top.plus -= shift();
    if (keys.kind == Band::Kind::Outside && top.perN < -staying.whole.perN) top.plus += shift();
    addRun(program, staying, first);
    addRun(program, {{0, traffic.atStart}}, {{0, -1}, top + Affine{0, 1}});
    auto number = traffic.numbers.begin();
    for (std::size_t at = 0; at < steps.size(); ++at)
      if (steps[at].band == band)
        turns.body[at] = {{0, -traffic.advance},
                          top + Affine{0, traffic.advance - *number++},
                          KeyStyle::Integer,
                          keysGainedBy(steps[at]) > 0 ? Verb::Set : Verb::Delete};
  }
  program.push_back(turns);

  const std::int64_t common = commonPowerOfTwo(program);
  const std::int64_t factor = std::int64_t{1}
                              << random.between(0, random.between(0, kMostExtraDoublings));
  for (Loop& loop : program) {
    loop.turns.perN = loop.turns.perN / common * factor;
    for (Action& action : loop.body) action.offset.perN = action.offset.perN / common * factor;
  }
  program.back().turns = {1, 0};
  return program;
}

} // namespace luaadv::model
