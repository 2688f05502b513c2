#include "adversary/real/review/alone.hpp"

#include "adversary/real/hunt/breeder.hpp"
#include "adversary/real/verify/script.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"
#include "adversary/support/ranges.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv::real {
namespace {

/// Each call is counted at these two sizes. A square's cost for each n rises eightfold.
constexpr Interval kScreenedSizes{64, 512};
constexpr double kSteepRise = 2.5;
constexpr std::size_t kBredSetUps = 256;
/// So many calls get a ladder for being steep, and as many for being the dearest of their form.
constexpr std::size_t kMostLadders = 4;

LadderPlan planAlone(const Instruments& instruments) {
  LadderPlan plan = kThoroughCounting;
  if (!instruments.whole().patched->estimatesTheLibrary()) return plan;
  plan.largest = plan.reach = instruments.largeSize();
  plan.mostEffort = kLargeInstructions / 2;
  return plan;
}

/// Open unless the ladder is whole and its growth is clear.
Judged growthAlone(const PairedCounts& counts, std::size_t at, const Instruments& instruments) {
  const CountedLadder& ladder = counts.ladder(Side::Patched, at);
  const Growth growth = ladder.estimate().growth;
  if (!growth.isPower()) {
    if (const auto why = ladder.firstFailure()) return {Answer::open(*why)};
    return {growth.isUnclear() || ladder.sizes.rbegin()->second.cutShort
                ? Answer::open("only the patched build runs it, and its growth is unclear; give "
                               "it work in proportion to n, which it takes from `...`")
                : Answer::passed()};
  }
  const auto each = [](const auto& entry) {
    return static_cast<double>(entry.second.mean()) / static_cast<double>(entry.first);
  };
  const auto& [n, top] = *ladder.sizes.rbegin();
  PlacedChange change{
      {.effect = Effect::Worse,
       .n = n,
       .amount = {0, top.mean()},
       .ratio = {each(*ladder.sizes.rbegin()) / std::ranges::min(mapped(ladder.sizes, each))},
       .growth = {{}, growth},
       .cutShort = top.cutShort},
      counts.cases()[at]};
  const CountsByLine none;
  change.places = placesOf(instruments.patch, {&none, &top.profile}, Direction::Up);
  change.withoutLibrary = counts.estimatesTheLibrary();
  change.isAlone = true;
  for (const auto& [size, count] : ladder.sizes) change.curve.patched[size] = count.mean();
  return {Answer::passed(), std::move(change)};
}

/// A program that fills the table, and a call on it.
struct CallOnATable {
  Program setUp;
  std::string call;
  std::size_t form = 0;
  double cost = 0; ///< Of the call, at the larger size.
  double rise = 0; ///< Of that for each n.
};

/// Lists of numbers up and down, of strings and of tables, and maps with each kind of key.
std::vector<Program> plainSetUps() {
  const auto storing = std::ranges::find(kVerbs, "t[i] = @", &VerbSpec::text) - kVerbs.begin();
  const auto list = static_cast<Verb>(storing);
  std::vector<Action> actions = {{.verb = list},
                                 {.stride = {0, -1}, .verb = list},
                                 {.stride = {}, .verb = list},
                                 {.stride = {0, -1}}};
  for (std::size_t at = 1; at < kKeyStyles.size(); ++at)
    for (const Verb verb : {list, Verb::Set})
      actions.push_back({.style = static_cast<KeyStyle>(at), .verb = verb});
  return mapped(actions, [](const Action& action) { return Program{Loop{{1, 0}, {action}}}; });
}

/// The form with small and large integers, and with callbacks that keep all, drop all or compare.
std::set<std::string> callsOf(const CallForm& form) {
  constexpr std::array<std::array<const char*, 2>, 3> kIntegers = {
      {{"1", "n"}, {"n", "n"}, {"math.floor(n / 2)", "1"}}};
  constexpr std::array kCallbacks = {"function(a) return a end", "function() return false end",
                                     "function(a, b) return tostring(a) < tostring(b) end"};
  std::set<std::string> calls;
  for (const auto& integers : kIntegers)
    for (const char* callback : kCallbacks) {
      std::vector<std::string> terms = {libraryTerm(form.function)};
      std::size_t numbers = 0;
      for (const CallForm::Argument argument : form.arguments) switch (argument) {
        case CallForm::Argument::Table:
          terms.emplace_back(std::ranges::count(terms, "t") == 0 ? "t" : "u");
          break;
        case CallForm::Argument::Integer: terms.emplace_back(integers.at(numbers++ % 2)); break;
        case CallForm::Argument::Function: terms.emplace_back(callback); break;
        case CallForm::Argument::String: terms.emplace_back(R"("x")");
        }
      calls.insert("pcall(" + joined(terms, ", ") + ")");
    }
  return calls;
}

/// A copy is made even where the call takes none. If that alone is slow, the table is to blame.
constexpr const char* kCopy = "local u = {}; for key, value in next, t do u[key] = value end\n";

std::vector<CallOnATable> screenedCalls(const NewFunction& function, const Repertoire& repertoire,
                                        const Instruments& instruments, const Budget& budget) {
  std::vector<CallOnATable> calls;
  for (std::size_t form = 0; form < function.forms.size(); ++form)
    for (const std::string& call : callsOf(function.forms[form]))
      for (Program& setUp : plainSetUps()) calls.push_back({std::move(setUp), call, form});
  Random random(budget.seed);
  for (Candidate& bred : Breeder(repertoire, budget.seed).breed(kBredSetUps).candidates) {
    const CallOnATable like = random.pick(calls);
    calls.push_back({std::move(bred.program), like.call, like.form});
  }
  const auto endings =
      mapped(calls, [](const CallOnATable& one) { return LastStatement{kCopy, one.call}; });
  const std::array sizes = {kScreenedSizes.low, kScreenedSizes.high};
  const auto runs = parallelMap(sizes.size(), budget.jobs, [&](std::size_t at) {
    const auto sized = [&](const CallOnATable& one) {
      return ProgramAtSize{one.setUp, sizes.at(at)};
    };
    return PairedRunner(instruments.blocks, 0).countEndings(mapped(calls, sized), endings);
  });
  for (std::size_t at = 0; at < calls.size(); ++at) {
    if (runs[0][at].end != LoneRun::End::Done) continue;
    calls[at].cost = static_cast<double>(runs[1][at].blocks.instructions);
    calls[at].rise = calls[at].cost / static_cast<double>(runs[0][at].blocks.instructions) *
                     static_cast<double>(sizes[0]) / static_cast<double>(sizes[1]);
  }
  return calls;
}

/// The plainest of the steep ones, and then for each form its plainest and its dearest plain one.
std::vector<CallOnATable> worthALadder(std::vector<CallOnATable> calls) {
  std::ranges::stable_sort(calls, {}, [](const CallOnATable& one) { return clutter(one.setUp); });
  std::vector<CallOnATable> chosen;
  for (const CallOnATable& one : calls)
    if (one.rise > kSteepRise && chosen.size() < kMostLadders &&
        std::ranges::count(chosen, one.setUp, &CallOnATable::setUp) == 0)
      chosen.push_back(one);
  // A limit on size may lie in the code for lists, or in that for maps.
  std::map<std::pair<std::size_t, bool>, CallOnATable> dearest;
  for (const CallOnATable& one : calls)
    if (const Action& action = one.setUp[0].body[0];
        one.form < kMostLadders && actionCount(one.setUp) == 1 &&
        action.style == KeyStyle::Integer && std::ranges::count(plainSetUps(), one.setUp) > 0)
      if (auto& best = dearest[{one.form, action.verb == Verb::Set}]; one.cost >= best.cost)
        best = one;
  for (auto& [key, one] : dearest) chosen.push_back(std::move(one));
  return chosen;
}

} // namespace

Judged judgeAlone(const NamedCase& subject, const Instruments& instruments, const Budget& budget) {
  PairedCounts counts(Measure::Instructions, {nullptr, instruments.whole().patched}, {&subject, 1},
                      budget);
  counts.climb(subject.hasSize() ? planAlone(instruments) : countingPlanFor(subject));
  return growthAlone(counts, 0, instruments);
}

Judged judgeAlone(NewFunction& function, const Repertoire& repertoire,
                  const Instruments& instruments, const Budget& budget) {
  if (function.forms.empty())
    return {
        Answer::open("no call that was tried returned; add a case that calls it, and accept this")};
  std::string name = "new-" + function.name;
  std::ranges::replace_if(
      name, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '-');
  const auto cases =
      mapped(worthALadder(screenedCalls(function, repertoire, instruments, budget)),
             [&](const CallOnATable& one) {
               // On the base the call fails at once.
               return NamedCase{.name = name,
                                .text = programText(one.setUp) + kCopy + one.call + "\n",
                                .isOurs = true};
             });
  const LadderPlan plan = planAlone(instruments);
  Judged result{Answer::open("its growth is unclear; add a case that calls it, and accept this")};
  bool mayBeSteep = false;
  for (const NamedCase& subject : cases) {
    PairedCounts counts(Measure::Instructions, instruments.whole(), {&subject, 1}, budget);
    counts.climb(plan);
    const Estimate without = counts.ladder(Side::Base, 0).estimate();
    const Estimate with = counts.ladder(Side::Patched, 0).estimate();
    if (without.growth.isPower() || (without.growth.isUnclear() && !with.growth.isLinear()))
      continue;
    Judged found = growthAlone(counts, 0, instruments);
    if (found.change) {
      PairedCounts bytes(Measure::Bytes, {nullptr, instruments.bytes.patched}, {&subject, 1},
                         budget);
      bytes.count(everySize(counts.side(Side::Patched)));
      if (bytes.ladder(Side::Patched, 0).estimate().growth.isPower()) continue;
      for (const auto& [n, size] : counts.ladder(Side::Base, 0).sizes)
        if (n <= found.change->n) found.change->curve.base[n] = size.mean();
      function.growth = with.growth;
      return found;
    }
    // The collector makes both ladders rough, so the call is judged by what it adds.
    const auto& sizes = counts.ladder(Side::Patched, 0).sizes;
    const std::int64_t top = sizes.empty() ? 0 : sizes.rbegin()->first;
    const double rise = counts.firstRatio(0, top).value_or(INFINITY) /
                        counts.firstRatio(0, top >> kDoublingsOfAPower).value_or(1);
    if (rise <= 1 + instruments.tolerance / 2)
      function.growth = std::max(function.growth, {Growth::Order::Linear});
    else if (without.growth.isLinear())
      function.growth = std::max(function.growth, with.growth);
    mayBeSteep = mayBeSteep || (found.answer.is(Outcome::Open) && rise >= 2) ||
                 counts.ladder(Side::Patched, 0).firstFailure();
  }
  if (!mayBeSteep && !function.growth.isUnclear()) result.answer = Answer::passed();
  return budget.expired() ? Judged{Answer::open(kOutOfTime)} : result;
}

} // namespace luaadv::real
