#include "adversary/real/hunt/stopwatch.hpp"

#include "adversary/real/hunt/tuning.hpp"
#include "adversary/real/interpreter/driver.hpp"
#include "adversary/support/format.hpp"

#include <algorithm>
#include <sstream>

namespace luaadv::real {
namespace {

constexpr std::string_view kRequestStart = "local s = ... ";

std::string turnsFunction(const std::string& body) {
  return "function(t, k, n, from, to) for i = from, to do " + body + " end return t, k end";
}

std::string loopsArgument(const Program& program) {
  std::string text;
  for (const Loop& loop : program) {
    std::string body;
    for (const Action& action : loop.body) body += statementText(action) + "; ";
    text += turnsFunction(body) + ", " + std::to_string(loop.turns.perN) + ", " +
            std::to_string(loop.turns.plus) + ", ";
  }
  return "{" + text + "}";
}

std::string screenCall(const Candidate& candidate, ScreeningDepth depth) {
  const std::int64_t small = candidate.smallSize();
  // A whole number times the fraction must not round down to the one below.
  const std::string sizeFactor = std::to_string(candidate.sizeFactor.numerator) + " / " +
                                 std::to_string(candidate.sizeFactor.denominator) + " + 1e-9";
  return "s.screen(" +
         joined({std::to_string(small), std::to_string(candidate.reach),
                 std::to_string(std::max(small * depth.farthest, candidate.reach)),
                 std::to_string(depth.rise), sizeFactor, loopsArgument(candidate.program)},
                ", ") +
         ") ";
}

Screening screeningIn(const std::string& report) {
  using enum Screening::Kind;
  std::istringstream words(report);
  Screening screening;
  std::string verdict;
  words >> screening.seconds >> verdict;
  if (verdict == "error") return {speaksOfMemory(report) ? Stopped : Error, screening.seconds};
  double size = 0; // Some print whole numbers as `8.0`.
  double loop = 0;
  double turns = 0;
  if (!(words >> size >> loop >> turns)) return {Error};
  return {verdict == "slow" ? Slow : Flat, screening.seconds, static_cast<std::int64_t>(size),
          static_cast<std::size_t>(loop), static_cast<std::int64_t>(turns)};
}

/// The watch numbers the statements of each window from 1.
void addRebuilds(Observation& observation, const std::string& output) {
  std::vector<std::vector<Allocation>> turns;
  for (const Allocation& call : allocationsIn(output)) {
    if (turns.empty() || turns.back()[0].op != call.op) turns.emplace_back();
    turns.back().push_back(call);
  }
  for (std::vector<Allocation>& calls : turns)
    if (const std::uint64_t op = calls[0].op;
        op > 0 &&
        std::ranges::any_of(calls, [](const Allocation& one) { return one.oldBytes > 0; }))
      observation.statements[(op - 1) % observation.statements.size()].rebuilds.push_back(
          std::move(calls));
}

} // namespace

std::int64_t Candidate::smallSize() const {
  const auto fitting = static_cast<std::uint64_t>(
      kSmallRunStatements / std::max<std::int64_t>(operationsPerN(program), 1));
  std::int64_t size = std::clamp(static_cast<std::int64_t>(std::bit_floor(fitting)),
                                 kSmallRunSizes.low, kSmallRunSizes.high);
  for (const Loop& loop : program) // One that lacks most of its turns would seem to slow down.
    while (2 * loop.turns.at(size) < loop.turns.perN * size) size *= 2;
  return size;
}

Stopwatch::Stopwatch(const Interpreter& lua, const Budget& deadline)
    : lua_(lua), deadline_(deadline),
      session_(lua, driverCall("stopwatch.lua", {lua.tickText(), lua.watchModule(),
                                                 std::to_string(lua.startSeconds())})) {}

double batchSecondsOn(const Interpreter& lua) {
  return std::max(kBatchSeconds, kStartsPerBatch * lua.startSeconds());
}

double Stopwatch::patience() const {
  return std::min(std::max(kLeastPatienceSeconds, kBatchesOfPatience * batchSecondsOn(lua_)),
                  std::max(lua_.limits().seconds, kLeastPatienceSeconds));
}

std::vector<Verb> Stopwatch::availableVerbs() {
  std::string request(kRequestStart);
  for (std::size_t at = 0; at < kVerbs.size(); ++at)
    request += "s.try(" + turnsFunction(statementText({.verb = static_cast<Verb>(at)})) + ") ";
  const ChildResult result = session_.run(request, lua_.limits().seconds);
  const std::vector<std::string> answers = reportsIn(result.output);
  std::vector<Verb> verbs;
  for (std::size_t at = 0; at < kVerbs.size(); ++at) // One that crashes is for the hunt to find.
    if (at >= answers.size() || answers[at].starts_with("yes"))
      verbs.push_back(static_cast<Verb>(at));
  return verbs;
}

/// A child that dies may take its last reports with it. So the first program without one is run
/// alone, and if that is not the one, the rest in halves.
std::vector<Screening> Stopwatch::screen(std::span<const Candidate> candidates,
                                         ScreeningDepth depth) {
  using End = ChildResult::End;
  std::vector<Screening> screenings;
  const double seconds =
      std::clamp(deadline_.secondsLeft(), patience(), depth.patience * patience());
  std::size_t count = candidates.size();
  for (std::size_t afterOne = 0; screenings.size() < candidates.size();) {
    const auto asked = candidates.subspan(screenings.size())
                           .first(std::min(count, candidates.size() - screenings.size()));
    std::string request(kRequestStart);
    for (const Candidate& candidate : asked) request += screenCall(candidate, depth);
    const ChildResult result = session_.run(request, seconds);
    std::vector<std::string> reports = reportsIn(result.output);
    reports.resize(std::min(reports.size(), asked.size()));
    for (const std::string& report : reports) screenings.push_back(screeningIn(report));
    if (result.end == End::Interrupted || deadline_.expired()) break;
    if (reports.size() == asked.size()) {
      count = std::max(std::exchange(afterOne, 0), count);
    } else if (asked.size() == 1) {
      const bool stopped = result.end == End::TimedOut || result.end == End::OutOfMemory;
      screenings.push_back({stopped ? Screening::Kind::Stopped : Screening::Kind::Crashed,
                            result.end == End::TimedOut ? 2 * seconds : batchSecondsOn(lua_)});
      count = candidates.size();
    } else {
      afterOne = (asked.size() - reports.size()) / 2;
      count = 1;
    }
  }
  screenings.resize(candidates.size());
  return screenings;
}

std::optional<Observation> Stopwatch::observe(const Candidate& candidate,
                                              const Screening& screening, ObservationLimit limit) {
  const Loop& last = candidate.program.back();
  const auto n = static_cast<std::int64_t>(
      candidate.sizeFactor.of(static_cast<std::uint64_t>(screening.size)));
  const std::int64_t to = std::min(std::max(screening.turns, limit.turns), last.turns.at(n));
  // The screening looked at the clock at each doubling, so the time went in the second half.
  const std::int64_t from = std::clamp<std::int64_t>(to - limit.turns, 0, screening.turns / 2);
  std::string statements;
  for (const Action& action : last.body) {
    const std::string_view part = specOf(action.verb).part.text;
    statements += turnsFunction(statementText(action)) + ", " +
                  turnsFunction(part.empty() ? "" : "local _ = " + withKey(part, action)) + ", ";
  }
  const ChildResult result =
      session_.run(std::string(kRequestStart) + "s.observe(" +
                       joined({std::to_string(n), std::to_string(from), std::to_string(to),
                               std::to_string(limit.turns), std::to_string(limit.seconds),
                               loopsArgument(candidate.program), "{" + statements + "}"},
                              ", ") +
                       ")",
                   patience());
  const std::vector<std::string> reports = reportsIn(result.output);
  if (reports.size() != 1 + last.body.size()) return std::nullopt;

  Observation observation{n};
  double turns = 0;
  double length = 0;
  std::istringstream(reports[0]) >> turns >> length;
  observation.length = static_cast<std::int64_t>(length);
  observation.turns = static_cast<std::int64_t>(turns);
  for (const std::string& report : std::span(reports).subspan(1)) {
    double making = 0;
    double onEmpty = 0;
    double part = 0;
    double whole = 0;
    double squares = 0;
    std::istringstream(report) >> making >> onEmpty >> part >> whole >> squares;
    const double own = whole - onEmpty;
    observation.statements.push_back({making + part + own - 2 * onEmpty, own, part - onEmpty,
                                      squares > 0 ? own * own / squares : turns});
  }
  addRebuilds(observation, result.output);
  return observation;
}

} // namespace luaadv::real
