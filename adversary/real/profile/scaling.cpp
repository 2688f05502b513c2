#include "adversary/real/profile/scaling.hpp"

#include "adversary/real/interpreter/time_plan.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"
#include "core/case/lexer.hpp"
#include "core/case/text.hpp"

namespace luaadv::real {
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

/// Starting and ending the probe blurs a run's time by about this much.
constexpr double kBlurOfARun = 0.0002;

Rung rungOf(const ScaledRun& run, double seconds, double blur) {
  return timedRung(run.n, static_cast<double>(run.n), seconds, blur, run.diagnosis.run.conditions);
}

Estimate estimateOfLine(const std::vector<ScaledRun>& runs, const Site& site) {
  constexpr double kBlurOfALine = 0.002; // Its time is sampled at the kernel's ticks.
  constexpr double kNoiseOfAShare = 0.06;
  std::vector<Rung> rungs;
  for (const ScaledRun& run : runs) {
    const auto& lines = run.diagnosis.lineSeconds;
    double seconds = 0;
    for (auto line = lines.lower_bound(site);
         line != lines.upper_bound({site.source, site.lastLine}); ++line)
      seconds += line->second;
    if (seconds < kBlurOfALine)
      rungs.clear();
    else
      rungs.emplace_back(rungOf(run, seconds, kBlurOfALine)).noise += kNoiseOfAShare;
  }
  return estimateGrowth(rungs);
}

/// A small line can show its square long before the whole run does.
bool hasARisingLine(const std::vector<ScaledRun>& runs) {
  constexpr double kLeastShare = 0.04; // Of a run of a second, that is about ten ticks.
  const ProgramDiagnosis& top = runs.back().diagnosis;
  const ProgramDiagnosis& half = runs[runs.size() - 2].diagnosis;
  return std::ranges::any_of(top.lineSeconds, [&](const auto& entry) {
    const auto before = half.lineSeconds.find(entry.first);
    const double share = entry.second / top.seconds;
    return share > kLeastShare && before != half.lineSeconds.end() &&
           share > 1.5 * before->second / half.seconds;
  });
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

void judgeGrowth(std::vector<ScaledRun>& runs) {
  ProgramDiagnosis& top = runs.back().diagnosis;
  const Estimate whole = estimateGrowth(mapped(
      runs, [](const ScaledRun& run) { return rungOf(run, run.diagnosis.seconds, kBlurOfARun); }));
  top.estimate = whole;
  for (Site& site : top.sites) {
    const Estimate own = estimateOfLine(runs, site);
    // A line's own times are the noisier. One that takes most of the run grows as the run does.
    site.growth = own.isSure() ? own.growth : site.share > 0.5 ? whole.growth : Growth{};
    // The time of memory rises with the misses of the cache.
    const bool isOfMemory = site.cause == Cause::MemoryKept || site.cause == Cause::Growing ||
                            site.cause == Cause::Collector;
    if ((isOfMemory && site.severity == Severity::Advice) || site.seconds == 0) continue;
    if (site.growth->aboveLinear()) site.severity = Severity::Slow;
    if (site.cause == Cause::Unknown && !site.growth->aboveLinear() && whole.growth.isLinear())
      site.severity = Severity::Unexplained;
    // A sum grows as its steepest term, even while that is small.
    if (site.growth->aboveLinear() && *site.growth > top.estimate->growth)
      top.estimate = {*site.growth, Confidence::Likely, Doubt::None, whole.upTo};
  }
  top.sortSites();
}

Scaling profileAtSizes(const Profiler& profiler, const SizedProgram& program, Streams streams,
                       const Budget& budget) {
  Scaling scaling;
  std::vector<ScaledRun>& runs = scaling.runs;
  const auto paced = [](const ProgramDiagnosis& one) {
    return one.run.conditions.paced(one.seconds);
  };
  const auto runAt = [&](std::int64_t n) -> std::optional<Rung> {
    if (!runs.empty()) budget.progress("n = " + grouped(n));
    ScaledRun run{n, diagnoseRun(profiler.run(
                         program.wordsAt(n), runs.empty() ? streams : Streams::Discarded, budget))};
    const ProgramEnd end = *run.diagnosis.run.end;
    // A status of its own is no failure if the program has it at each size.
    if (!end.ranToItsEnd() || (!runs.empty() && end.number != runs[0].diagnosis.run.end->number)) {
      scaling.shortfall = "at n = " + grouped(n) + " it " + end.text();
      if (runs.empty()) runs.push_back(std::move(run));
      return std::nullopt;
    }
    auto place = std::ranges::lower_bound(runs, n, {}, &ScaledRun::n);
    if (place == runs.end() || place->n != n)
      place = runs.insert(place, std::move(run));
    else if (paced(run.diagnosis) < paced(place->diagnosis))
      *place = std::move(run);
    return rungOf(*place, place->diagnosis.seconds, kBlurOfARun);
  };
  // The plan is for the program's own size. Below 16, rounding makes a half something else.
  LadderPlan plan = kThoroughTiming;
  plan.reach = std::max(plan.reach, 4 * program.n);
  plan.largest = std::max(plan.largest, 4 * plan.reach);
  plan.first = program.n;
  plan.smallest = 16;
  plan.leastEffort = plan.ampleEffort / 4; // Lines need enough ticks.
  const auto isSettled = [&] {
    return std::ranges::any_of(runs.back().diagnosis.sites, [&](const Site& site) {
      const Estimate own = estimateOfLine(runs, site);
      return own.isSure() && own.growth.isPower() && site.seconds > plan.ampleEffort;
    });
  };
  climb(
      [&](std::int64_t n) {
        return !runs.empty() && (budget.expired() || isSettled()) ? std::nullopt : runAt(n);
      },
      plan, [&] { return hasARisingLine(runs); });
  judgeGrowth(runs);
  runs.back().diagnosis.cutShort = budget.expired();
  // Without the larger sizes that were planned, a square may still be hidden.
  if (auto& estimate = runs.back().diagnosis.estimate;
      budget.expired() && estimate->growth.isLinear())
    estimate = {.doubt = Doubt::TooFewSizes, .upTo = estimate->upTo};
  return scaling;
}

} // namespace luaadv::real
