#include "adversary/real/measure/counter.hpp"

#include "adversary/real/interpreter/driver.hpp"
#include "adversary/real/interpreter/timing.hpp"
#include "core/case/writer.hpp"
#include "core/names.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace luaadv::real {
namespace {

/// More than Lua and a batch of cases need. From one seed to the next the heap is up to twice this,
/// which is a whole period of a collector that waits for it to double.
constexpr double kLeastHeapBytes = 160 << 10;
/// More than Lua starts with, so the seeds span a whole period of the table of strings too.
constexpr double kMostSpareStrings = 512;
/// Steps of the golden ratio spread evenly, however many are taken.
constexpr double kGoldenStep = 0.618034;

/// A user's case may change what the next one sees, so it shares a process only with itself.
std::size_t batchLength(std::span<const CountJob> jobs) {
  const NamedCase* first = jobs[0].subject;
  const auto apart = [&](const CountJob& job) {
    return job.subject != first && !(job.subject->isOurs && first->isOurs);
  };
  return static_cast<std::size_t>(std::ranges::find_if(jobs, apart) - jobs.begin());
}

} // namespace

std::optional<Weighing> weighingFor(const Interpreter& one, const Interpreter& other) {
  if (one.watchable() && other.watchable()) return Weighing::Peak;
  if (one.abilities().countsBytes && other.abilities().countsBytes) return Weighing::Allocated;
  if (one.abilities().tellsBytes && other.abilities().tellsBytes) return Weighing::Left;
  return std::nullopt;
}

std::string Counter::script(std::span<const CountJob> jobs, std::size_t seed,
                            std::optional<Weighing> weighing) const {
  std::map<const NamedCase*, std::size_t> numbers;
  std::string programs;
  std::string list;
  for (const auto& [subject, n, isGuess] : jobs) {
    const auto [entry, fresh] = numbers.try_emplace(subject, numbers.size() + 1);
    if (fresh) programs += programExpression(lua_, subject->text) + ",\n";
    list += std::to_string(entry->second) + ", " + luaString(std::to_string(n)) +
            (isGuess ? ", true, " : ", false, ");
  }
  const double phase = std::fmod(kGoldenStep * static_cast<double>(seed), 1);
  return "local programs = {" + programs + "}\n" +
         driverScript(driverCall(
             "count.lua",
             {driverCall("subject.lua", {weighing == Weighing::Peak ? lua_.watchModule() : "nil"}),
              "programs", "{" + list + "}",
              std::to_string(std::lround(kLeastHeapBytes * (1 + phase))),
              weighing ? luaString(nameOf(kWeighingNames, *weighing)) : "false",
              jobs[0].subject->isOurs ? "false" : "true",
              ballast_ == Ballast::Bytes
                  ? "false"
                  : std::to_string(std::lround(kMostSpareStrings * phase))}));
}

std::vector<Count> Counter::reported(const ChildResult& child) {
  constexpr std::string_view kError = "error\t";
  std::vector<Count> counts;
  for (const std::string& report : reportsIn(child.output)) {
    std::istringstream words(report);
    std::string kind;
    double bytes = 0;
    words >> kind >> bytes;
    if (kind == "done") counts.push_back({static_cast<std::uint64_t>(bytes)});
    if (kind == "skipped") counts.push_back({.skipped = true});
    if (kind == "error")
      counts.push_back(
          {.failure = ChildFailure(speaksOfMemory(report) ? ChildResult::End::OutOfMemory
                                                          : ChildResult::End::Failed,
                                   report.substr(kError.size()))});
  }
  return counts;
}

/// A child that dies may take reports with it, so the first job without one is run alone.
std::vector<Count> Counter::count(std::span<const CountJob> jobs, std::size_t seed) const {
  std::vector<Count> counts;
  for (bool alone = false; counts.size() < jobs.size();) {
    const auto left = jobs.subspan(counts.size());
    const auto asked = left.first(alone ? 1 : batchLength(left));
    auto [child, finished] = run(asked, seed);
    finished.resize(std::min(finished.size(), asked.size()));
    if (child.end == ChildResult::End::Interrupted)
      finished.resize(left.size(), {.failure = ChildFailure::of(child)});
    if (finished.empty() && asked.size() == 1)
      finished.push_back({.failure = ChildFailure::of(child)});
    alone = finished.size() < asked.size() &&
            (finished.empty() || child.end != ChildResult::End::Succeeded);
    std::ranges::move(finished, std::back_inserter(counts));
  }
  return counts;
}

Counter::CountedRun ByteCounter::run(std::span<const CountJob> jobs, std::size_t seed) const {
  CountedRun batch{lua().seeded(seed).run(script(jobs, seed, weighing_), lua().limits().seconds)};
  batch.counts = reported(batch.child);
  return batch;
}

} // namespace luaadv::real
