#include "adversary/real/hunt/paired_runner.hpp"

#include "adversary/real/interpreter/driver.hpp"
#include "adversary/real/interpreter/timing.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"

#include <algorithm>
#include <sstream>

namespace luaadv::real {
namespace {

/// A program is cut short after so many instructions, or so many for each statement if that is
/// more.
constexpr std::uint64_t kLeastBredLimit = 40'000'000;
constexpr std::uint64_t kBredLimitPerStatement = 1000;
/// For writing, compiling and reporting a program, and for each instruction with its counter.
constexpr double kTypicalSecondsPerProgram = 6e-5;
constexpr double kTypicalSecondsPerInstruction = 2.5e-10;
/// Added to both sides, so that a program that does next to nothing cannot have a large ratio.
constexpr double kSlightInstructions = 1000;
constexpr double kSlightBytes = 512;

BredCall callWith(const ProgramAtSize& sized, const std::string& loops) {
  return {"local n, t, k, seen = ..., {}, nil, 0 " + loops + "return t, seen",
          std::to_string(sized.n) + ", " + std::to_string(sized.statements()) +
              (loops.find("collectgarbage") != loops.npos ? ", true" : "")};
}

BredCall callOf(const ProgramAtSize& sized) { return callWith(sized, loopsText(sized.program)); }

/// It keeps a checksum of each border that `#` or the table library is about to find.
BredCall callNotingBorders(const ProgramAtSize& sized) {
  std::string loops = replaced(loopsText(sized.program), "#t", "#noted(t)");
  for (const std::string name : {"insert", "remove", "sort", "concat"})
    loops = replaced(loops, name + "(t", name + "(noted(t)");
  return callWith(sized, "local function noted(x) seen = (seen * 31 + #x) % 1000003 return x end " +
                             loops);
}

std::uint64_t limitFor(std::span<const ProgramAtSize> programs) {
  std::uint64_t limit = kLeastBredLimit;
  for (const ProgramAtSize& sized : programs)
    limit =
        std::max(limit, kBredLimitPerStatement * static_cast<std::uint64_t>(sized.statements()));
  return std::min(limit, kMostCountedInstructions);
}

} // namespace

std::int64_t ProgramAtSize::statements() const {
  std::int64_t total = 0;
  for (const Loop& loop : program)
    for (const Action& action : loop.body)
      total += specOf(action.verb).when == VerbSpec::When::EachTurn
                   ? std::max<std::int64_t>(loop.turns.at(n), 0)
                   : n;
  return std::max<std::int64_t>(total, 1);
}

double PairedRun::ratio(Measure kind) const {
  if (outcome != Outcome::Compared) return 1;
  const double slight = kind == Measure::Bytes ? kSlightBytes : kSlightInstructions;
  return (static_cast<double>(amounts(kind).patched) + slight) /
         (static_cast<double>(amounts(kind).base) + slight);
}

/// A child that crashes may take reports with it, so the first program without one is run alone.
std::vector<LoneRun> PairedRunner::runOn(Side side, std::span<const BredCall> calls,
                                         std::uint64_t limit) const {
  const Interpreter lua = counters_[side]->counting(seed_, limit);
  std::vector<LoneRun> runs;
  for (bool alone = false; runs.size() < calls.size();) {
    const std::size_t first = runs.size();
    const std::size_t asked = alone ? 1 : calls.size() - first;
    std::string script = driverScript(driverCall("steer.lua")) + "local s = _\n";
    for (const auto& [program, arguments] : calls.subspan(first, asked))
      script += "s(" + programExpression(lua, program) + ", " + arguments + ")\n";
    const ChildResult result = lua.run(script, lua.limits().seconds);
    LoneRun run;
    for (const std::string& report : reportsIn(result.output)) {
      if (auto blocks = counters_[side]->read(report)) run.blocks = std::move(*blocks);
      if (report.starts_with("done\t")) {
        std::size_t digits = 0;
        const std::string rest = report.substr(report.find('\t'));
        run = {LoneRun::End::Done, std::move(run.blocks), std::stod(rest, &digits),
               rest.substr(digits)};
      }
      if (run.blocks.cutShort) run.end = LoneRun::End::CutShort;
      if (run.end != LoneRun::End::Other || report == "error")
        runs.push_back(std::exchange(run, {}));
    }
    const bool cut = runs.size() > first && runs.back().end == LoneRun::End::CutShort;
    if (result.end == ChildResult::End::Interrupted) break;
    if (alone && runs.size() == first)
      runs.push_back(
          {result.end == ChildResult::End::Crashed ? LoneRun::End::Crashed : LoneRun::End::Other});
    alone = !cut && runs.size() < first + asked;
  }
  runs.resize(calls.size());
  return runs;
}

std::vector<PairedRun> PairedRunner::run(std::span<const ProgramAtSize> programs) const {
  return runCalls(mapped(programs, callOf), limitFor(programs));
}

/// The first run also grows the table of strings and the stack, which is no cost of the program.
std::vector<PairedRun> PairedRunner::runStrictly(std::span<const ProgramAtSize> programs) const {
  std::vector<BredCall> calls;
  for (const ProgramAtSize& sized : programs)
    calls.insert(calls.end(), {callNotingBorders(sized), callOf(sized)});
  std::vector<PairedRun> twice = runCalls(calls, limitFor(programs));
  std::vector<PairedRun> runs;
  for (std::size_t at = 0; at < twice.size(); at += 2) {
    PairedRun& run = runs.emplace_back(std::move(twice[at + 1]));
    if (twice[at].outcome == PairedRun::Outcome::NotComparable)
      run = {.instructions = run.instructions};
  }
  return runs;
}

std::vector<LoneRun> PairedRunner::countEndings(std::span<const ProgramAtSize> programs,
                                                std::span<const LastStatement> endings) const {
  std::vector<BredCall> calls;
  calls.reserve(programs.size());
  for (std::size_t at = 0; at < programs.size(); ++at)
    calls.push_back(callWith(programs[at], loopsText(programs[at].program) +
                                               endings[at].preparation + "math.asin(2); " +
                                               endings[at].text + " "));
  return runOn(Side::Patched, calls, limitFor(programs));
}

std::vector<PairedRun> PairedRunner::runCalls(std::span<const BredCall> calls,
                                              std::uint64_t limit) const {
  using enum LoneRun::End;
  auto sides = forBoth([&](Side side) { return runOn(side, calls, limit); });
  const bool weighs = std::ranges::all_of(
      kSides, [&](Side side) { return counters_[side]->lua().abilities().countsBytes; });
  std::vector<PairedRun> runs(calls.size());
  for (std::size_t at = 0; at < runs.size(); ++at) {
    const LoneRun& base = sides.base[at];
    LoneRun& patched = sides.patched[at];
    PairedRun& run = runs[at];
    run.instructions = {base.blocks.instructions, patched.blocks.instructions};
    if (weighs && patched.end == Done)
      run.bytes = {static_cast<std::uint64_t>(base.bytes),
                   static_cast<std::uint64_t>(patched.bytes)};
    if (base.end == Done && patched.end == Crashed) run.outcome = PairedRun::Outcome::Crashed;
    if (base.end == Done &&
        (patched.end == CutShort || (patched.end == Done && patched.table == base.table)))
      run.outcome = PairedRun::Outcome::Compared;
    if (patched.end == Done) run.patched = std::move(patched.blocks);
  }
  return runs;
}

double typicalSeconds(std::span<const PairedRun> runs) {
  double seconds = 0;
  for (const PairedRun& run : runs)
    seconds += kTypicalSecondsPerProgram +
               kTypicalSecondsPerInstruction *
                   static_cast<double>(run.instructions.base + run.instructions.patched);
  return seconds;
}

} // namespace luaadv::real
