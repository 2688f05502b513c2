#include "adversary/real/profile/scaling.hpp"

#include "adversary/real/profile/tuning.hpp"
#include "adversary/support/format.hpp"
#include "core/case/lexer.hpp"
#include "core/case/text.hpp"

#include <cmath>
#include <deque>

namespace luaadv {
namespace {

std::optional<std::int64_t> sizeIn(const std::optional<Value>& number) {
  constexpr double kLargestSize = 1e12; // It can still be doubled often enough.
  if (!number || !(number->asDouble() >= 1 && number->asDouble() <= kLargestSize))
    return std::nullopt;
  return exactInteger(number->asDouble());
}

/// The number in `... or N` or `arg[1] or N`, however that is wrapped in `tonumber`.
std::optional<std::int64_t> defaultSize(std::string_view source) try {
  const std::string text = decodeText(std::string(source));
  Lexer lexer(text, "");
  std::string recent;
  for (Token token = lexer.next(); token.type != Token::Type::End; token = lexer.next()) {
    if (recent.ends_with("...or") || recent.ends_with("arg[1]or"))
      if (const auto size = sizeIn(parseNumber(token.text))) {
        const Token after = lexer.next(); // `or 2 ^ 16` is not 2.
        const bool goesOn = after.type == Token::Type::Symbol &&
                            after.text.find_first_of("^*/+-<") != std::string::npos;
        return goesOn ? std::nullopt : size;
      }
    if (token.text != ")") recent += token.text;
  }
  return std::nullopt;
} catch (const InputError&) {
  return std::nullopt; // The interpreter will say what is wrong with it.
}

double exponentOver(std::span<const double> seconds) {
  return std::log2(seconds.back() / seconds.front()) / static_cast<double>(seconds.size() - 1);
}

std::vector<double> secondsOfLine(const std::vector<ScaledRun>& runs, const Site& site) {
  std::vector<double> seconds;
  for (const ScaledRun& run : runs) {
    const auto found = run.diagnosis.lineSeconds.find({site.source, site.line});
    seconds.push_back(found == run.diagnosis.lineSeconds.end() ? 0 : found->second);
  }
  return seconds;
}

void judgeGrowth(Scaling& scaling) {
  std::vector<double> seconds;
  seconds.reserve(scaling.runs.size());
  for (const ScaledRun& run : scaling.runs) seconds.push_back(run.diagnosis.seconds);
  ProgramDiagnosis& top = scaling.runs.back().diagnosis;
  top.growth =
      growthOfSeconds(seconds, top.sites.empty() ? Severity::Unexplained : top.sites[0].severity);
  if (seconds.size() >= profiling::kFewestSizes &&
      exponentOver(std::span(seconds).last(profiling::kFewestSizes)) < profiling::kFlattestLinear)
    scaling.shortfall = "its time hardly depends on that argument";

  for (Site& site : top.sites) {
    site.growth = growthOfSeconds(secondsOfLine(scaling.runs, site), site.severity);
    // A line's own times are noisier than the run's, and need the run's to back them.
    if (site.severity != Severity::Slow && site.growth->aboveLinear() &&
        top.growth->shape == Growth::Shape::Linear)
      site.growth = Growth{};
    if (site.growth->aboveLinear() && site.cause != SiteCause(ProgramCause::MemoryKept))
      site.severity = Severity::Slow;
  }
  top.sortSites();
}

} // namespace

SizedProgram SizedProgram::of(std::vector<std::string> words, std::string_view source) {
  for (std::size_t at = 1; at < words.size(); ++at)
    if (const auto size = sizeIn(parseNumber(words[at]))) return {std::move(words), at, *size};
  const auto size = words.size() == 1 ? defaultSize(source) : std::nullopt;
  if (!size)
    throw InputError("--growth doubles the first of the program's arguments that is a whole "
                     "number. Give one, as in: profile --growth " +
                     shellWord(words[0]) + " -- 1000");
  words.emplace_back();
  return {std::move(words), 1, *size};
}

std::vector<std::string> SizedProgram::wordsAt(std::int64_t size) const {
  std::vector<std::string> sized = words;
  sized[sizeAt] = std::to_string(size);
  return sized;
}

Growth growthOfSeconds(std::span<const double> seconds, Severity evidence) {
  using namespace profiling;
  seconds = seconds.last(std::min(seconds.size(), kFewestSizes));
  if (!seconds.empty() && seconds.front() < kLeastJudgedSeconds) seconds = seconds.subspan(1);
  if (seconds.size() < kFewestSizes - 1 || std::ranges::min(seconds) < kLeastJudgedSeconds)
    return {};
  const double overall = exponentOver(seconds);
  if (overall < kFlattestLinear) return {};
  if (overall <= kSteepestLinear) return {Growth::Shape::Linear};
  for (std::size_t at = 0; evidence != Severity::Slow && at + 1 < seconds.size(); ++at)
    if (exponentOver(seconds.subspan(at, 2)) < kWeakestDoublingOfSquare) return {};
  // Caches add to a power too, so it takes most of the way to the next one.
  constexpr double kToNextPower = 0.3;
  return overall < kLeastOfSquare
             ? Growth{}
             : Growth::power(std::max(2.0, std::floor(overall + kToNextPower)));
}

Scaling profileAtSizes(const Profiler& profiler, const SizedProgram& program, Streams streams,
                       const Budget& budget) {
  using namespace profiling;
  Scaling scaling;
  std::deque<ScaledRun> runs;
  const auto runAt = [&](std::int64_t n) -> std::optional<ScaledRun> {
    if (!runs.empty()) budget.progress("n = " + grouped(static_cast<std::uint64_t>(n)));
    ScaledRun run{n, diagnoseRun(profiler.run(
                         program.wordsAt(n), runs.empty() ? streams : Streams::Discarded, budget))};
    const ProgramEnd end = *run.diagnosis.run.end;
    if (end.succeeded()) return run;
    scaling.shortfall = "at n = " + grouped(static_cast<std::uint64_t>(n)) + " it " + end.text();
    return runs.empty() ? std::optional(std::move(run)) : std::nullopt;
  };
  runs.push_back(*runAt(program.n));
  const bool works = scaling.shortfall.empty();
  while (scaling.shortfall.empty() && runs.size() <= kMostDoublings &&
         runs.back().diagnosis.seconds < kLongEnoughSeconds)
    if (auto run = runAt(2 * runs.back().n)) runs.push_back(std::move(*run));
  while (works && runs.size() < kFewestSizes && runs.front().n >= kSmallestHalved &&
         !budget.expired()) {
    auto run = runAt(runs.front().n / 2);
    if (!run) break;
    runs.push_front(std::move(*run));
  }
  scaling.runs.assign(std::make_move_iterator(runs.begin()), std::make_move_iterator(runs.end()));
  judgeGrowth(scaling);
  return scaling;
}

} // namespace luaadv
