#include "adversary/real/review/paired_runner.hpp"

#include "adversary/real/interpreter/driver.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"

#include <algorithm>
#include <sstream>

namespace luaadv::real {
namespace {

/// Some hundreds of millions of instructions, which is many times what any program is chosen to
/// take.
constexpr double kLongestBredSeconds = 0.1;
/// Added to both sides, so that a program that does next to nothing cannot have a large ratio.
constexpr double kSlightInstructions = 1000;
constexpr double kSlightBytes = 512;

std::string callWith(const ProgramAtSize& sized, const std::string& loops) {
  return "s(function(n) local t, k, seen = {}, nil, 0 " + replaced(loops, "\n", " ") +
         "return t, seen end, " + std::to_string(sized.n) + ", " +
         std::to_string(sized.statements()) +
         (loops.find("collectgarbage") != loops.npos ? ", true) " : ") ");
}

std::string callOf(const ProgramAtSize& sized) { return callWith(sized, loopsText(sized.program)); }

/// It keeps a checksum of each border that `#` or the table library is about to find.
std::string callNotingBorders(const ProgramAtSize& sized) {
  std::string loops = replaced(loopsText(sized.program), "#t", "#noted(t)");
  for (const std::string name : {"insert", "remove", "sort", "concat"})
    loops = replaced(loops, name + "(t", name + "(noted(t)");
  return callWith(sized, "local function noted(x) seen = (seen * 31 + #x) % 1000003 return x end " +
                             loops);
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

struct PairedRunner::Lone {
  enum class End : std::uint8_t { Done, CutShort, Crashed, Other };
  End end = End::Other;
  BlockReport blocks;
  double bytes = 0;
  std::string table; ///< Its entries and its borders.
};

PairedRunner::PairedRunner(const BlockCounters& counters, std::size_t seed)
    : counters_(counters),
      interpreters_(
          forBoth([&](Side side) { return counters[side]->counting(seed, kLongestBredSeconds); })),
      sessions_(forBoth(
          [&](Side side) { return Session(interpreters_[side], driverCall("steer.lua")); })) {}

/// A child that crashes may take reports with it, so the first program without one is run alone.
std::vector<PairedRunner::Lone> PairedRunner::runOn(Side side, std::span<const std::string> calls) {
  std::vector<Lone> runs;
  for (bool alone = false; runs.size() < calls.size();) {
    const std::size_t first = runs.size();
    const std::size_t asked = alone ? 1 : calls.size() - first;
    std::string request = "local s = ... ";
    for (const std::string& call : calls.subspan(first, asked)) request += call;
    const ChildResult result = sessions_[side].run(request, interpreters_[side].limits().seconds);
    Lone run;
    for (const std::string& report : reportsIn(result.output)) {
      if (auto blocks = counters_[side]->read(report)) run.blocks = std::move(*blocks);
      if (report.starts_with("done\t")) {
        std::size_t digits = 0;
        const std::string rest = report.substr(report.find('\t'));
        run = {Lone::End::Done, std::move(run.blocks), std::stod(rest, &digits),
               rest.substr(digits)};
      }
      if (run.blocks.cutShort) run.end = Lone::End::CutShort;
      if (run.end != Lone::End::Other || report == "error") runs.push_back(std::exchange(run, {}));
    }
    const bool cut = runs.size() > first && runs.back().end == Lone::End::CutShort;
    if (result.end == ChildResult::End::Interrupted) break;
    if (alone && runs.size() == first)
      runs.push_back(
          {result.end == ChildResult::End::Crashed ? Lone::End::Crashed : Lone::End::Other});
    alone = !cut && runs.size() < first + asked;
  }
  runs.resize(calls.size());
  return runs;
}

std::vector<PairedRun> PairedRunner::run(std::span<const ProgramAtSize> programs) {
  return runCalls(mapped(programs, callOf));
}

/// The first run also grows the table of strings and the stack, which is no cost of the program.
std::vector<PairedRun> PairedRunner::runStrictly(std::span<const ProgramAtSize> programs) {
  const std::vector<PairedRun> noted = runCalls(mapped(programs, callNotingBorders));
  std::vector<PairedRun> runs = run(programs);
  for (std::size_t at = 0; at < runs.size(); ++at)
    if (noted[at].outcome == PairedRun::Outcome::NotComparable)
      runs[at] = {.patched = std::move(runs[at].patched)};
  return runs;
}

std::vector<PairedRun> PairedRunner::runCalls(std::span<const std::string> calls) {
  using enum Lone::End;
  auto sides = forBoth([&](Side side) { return runOn(side, calls); });
  const bool weighs = std::ranges::all_of(
      kSides, [&](Side side) { return interpreters_[side].abilities().countsBytes; });
  std::vector<PairedRun> runs(calls.size());
  for (std::size_t at = 0; at < runs.size(); ++at) {
    const Lone& base = sides.base[at];
    Lone& patched = sides.patched[at];
    PairedRun& run = runs[at];
    run.instructions = {base.blocks.instructions, patched.blocks.instructions};
    if (weighs && patched.end == Done)
      run.bytes = {static_cast<std::uint64_t>(base.bytes),
                   static_cast<std::uint64_t>(patched.bytes)};
    if (base.end == Done && patched.end == Crashed) run.outcome = PairedRun::Outcome::Crashed;
    if (base.end == Done &&
        (patched.end == CutShort || (patched.end == Done && patched.table == base.table)))
      run.outcome = PairedRun::Outcome::Compared;
    run.patched = std::move(patched.blocks);
  }
  return runs;
}

} // namespace luaadv::real
