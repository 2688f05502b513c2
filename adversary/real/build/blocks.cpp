#include "adversary/real/build/blocks.hpp"

#include "adversary/real/interpreter/driver.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"

#include <sstream>

namespace luaadv::real {
BlockCounter::BlockCounter(const Built& built, Interpreter lua) : Counter(std::move(lua)) {
  constexpr std::uint64_t kTurns = 1000;
  const std::string marks = "local mark, x = math.asin, 0; mark(2); for i = 1, " +
                            std::to_string(kTurns) + " do x = x + i end; mark(3)";
  const std::string script = "if jit then jit.off() end " + marks;
  const auto reports = reportsIn(counting(0).run(script, this->lua().limits().seconds).output);
  for (const std::string& report : reports) {
    std::istringstream words(report);
    std::string kind;
    words >> kind;
    std::size_t blocks = 0;
    for (std::string object; kind == "layout" && words >> object >> blocks;) {
      firstBlocks_.emplace(object, map_.blocks.size());
      append(ObjectMap::parse(readScratchFile(built.maps / object)), blocks);
    }
  }
  if (map_.files.empty())
    throw InputError("its blocks could not be counted. That takes math.asin, and a 64-bit build "
                     "that finds gcc or clang by name on PATH");
  execution_.resize(map_.blocks.size());
  const auto loop = read(reports.back(), Noting::Nothing);
  seesTheInterpreter_ = loop && loop->instructions > kTurns;
}

/// Objects that are alike in every byte have one map.
void BlockCounter::append(const ObjectMap& object, std::size_t blocks) {
  const auto firstFile = static_cast<std::uint32_t>(map_.files.size());
  map_.files.insert(map_.files.end(), object.files.begin(), object.files.end());
  for (std::size_t at = 0; at < blocks; ++at) {
    BasicBlock& block = map_.blocks.emplace_back(object.blocks.at(at % object.blocks.size()));
    if (object.files.empty()) block.lines.clear();
    for (auto& share : block.lines) share.file += firstFile;
  }
}

std::vector<Execution> BlockCounter::executionOfBlocks() const {
  const std::scoped_lock lock(mutex_);
  return execution_;
}

std::set<std::uint32_t> BlockCounter::blocksIn(const std::string& notes) const {
  std::set<std::uint32_t> blocks;
  std::istringstream words(notes);
  std::size_t number = 0;
  for (std::string object; words >> object >> number;)
    if (const auto first = firstBlocks_.find(object); first != firstBlocks_.end())
      blocks.insert(static_cast<std::uint32_t>(first->second + number));
  return blocks;
}

Interpreter BlockCounter::counting(std::size_t seed, std::uint64_t limit) const {
  Launch launch = lua().seeded(seed).launch();
  launch.settings.push_back("LUA_ADVERSARY_INSTRUCTIONS=" + std::to_string(limit));
  return lua().startedAs(launch);
}

std::optional<BlockReport> BlockCounter::read(const std::string& report, Noting noting) const {
  std::string_view text = report;
  const std::string_view kind = text.substr(0, text.find(' '));
  if (kind != "seen" && kind != "counted") return std::nullopt;
  text.remove_prefix(kind.size());
  BlockReport run{.cutShort = text.ends_with(" cut")};
  const std::scoped_lock lock(mutex_);
  while (!text.empty() && !text.starts_with(" =")) {
    const std::uint64_t block = takeNumber(text);
    const std::uint64_t count = takeNumber(text);
    if (block >= execution_.size() || count == 0) return std::nullopt; // A program printed it.
    if (noting == Noting::Execution && !run.cutShort)
      execution_[block] =
          std::max(execution_[block], kind == "seen" ? Execution::Unmeasured : Execution::Measured);
    run.counts.emplace_back(block, count);
  }
  if (text.empty()) return std::nullopt;
  text.remove_prefix(2);
  run.instructions = takeNumber(text);
  run.hottest = static_cast<std::uint32_t>(takeNumber(text));
  return run;
}

CountsByLine BlockCounter::profileOf(const BlockReport& report) const {
  CountsByLine profile;
  for (const auto& [block, count] : report.counts)
    for (const auto& [file, line, instructions] : map_.blocks[block].lines)
      profile[{map_.files[file], line}] += count * instructions;
  return profile;
}

Counter::CountedRun BlockCounter::run(std::span<const CountJob> jobs, std::size_t seed) const {
  // A guess that was too low ends at the limit, so no clock has to skip it.
  const auto sure = mapped(jobs, [](const CountJob& job) { return CountJob{job.subject, job.n}; });
  const double seconds = lua().limits().seconds + static_cast<double>(jobs.size());
  CountedRun batch{counting(seed).run(script(sure, seed), seconds)};
  batch.counts = reported(batch.child);
  std::size_t at = 0;
  for (const std::string& report : reportsIn(batch.child.output)) {
    const auto run = read(report);
    if (run && run->cutShort) batch.counts.emplace_back();
    if (!run || at == batch.counts.size()) continue;
    Count& count = batch.counts[at++];
    count = {run->instructions, seed == 0 ? profileOf(*run) : CountsByLine(), count.failure,
             run->cutShort, count.skipped};
  }
  batch.counts.resize(at);
  return batch;
}

} // namespace luaadv::real
