#include "adversary/real/measure/callgrind.hpp"

#include "adversary/real/interpreter/elf.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"

#include <gnu/libc-version.h>

#include <set>

namespace luaadv::real {
namespace {

/// A batch has many programs, each some forty times as slow as it would be.
constexpr double kTimeOutsForABatch = 6;
/// Raise it when a change to the driver or the settings moves the counts.
constexpr const char* kWayOfCounting = "way of counting 1";

} // namespace

Counter::CountedRun Callgrind::run(std::span<const CountJob> jobs, std::size_t seed) const {
  const TemporaryFolder folder;
  const bool wantsLines = seed == 0 && !ownFolder_.empty();
  Launch launch = lua().seeded(seed).launch();
  launch.words.insert(
      launch.words.begin(),
      {findOnPath("valgrind").value_or("valgrind"), "--command-line-only=yes", "-q",
       "--tool=callgrind", "--vgdb=no", "--trace-children=yes", "--dump-before=asin",
       "--combine-dumps=yes", "--compress-pos=no",
       wantsLines ? "--dump-line=yes" : "--dump-line=no",
       "--callgrind-out-file=" + replaced(folder.path().string(), "%", "%%") + "/%p"});
  CountedRun batch{
      lua().startedAs(launch).run(script(jobs, seed), kTimeOutsForABatch * lua().limits().seconds)};

  std::vector<Count> dumps; // A wrapper's other processes make none.
  for (const auto& file : std::filesystem::directory_iterator(folder.path()))
    if (dumps.empty()) dumps = callgrindDumps(readScratchFile(file), wantsLines ? ownFolder_ : "");
  batch.counts = reported(batch.child);
  const bool ended = batch.child.end == ChildResult::End::Succeeded;
  if (dumps.size() < 2 * batch.counts.size() || (ended && dumps.size() > 2 * batch.counts.size())) {
    batch.counts.clear();
    if (ended)
      batch.child.complaint = dumps.empty()
                                  ? "its math.asin calls no function of that name, which is how "
                                    "the start and the end of a case are told"
                                  : "it calls the C library's asin, which marks its start and end";
  }
  for (std::size_t at = 0; at < batch.counts.size(); ++at)
    if (!batch.counts[at].failure && !batch.counts[at].skipped)
      batch.counts[at] = std::move(dumps[2 * at + 1]);
  return batch;
}

std::optional<std::string> Callgrind::whyUnusable() const {
  if (!findOnPath("valgrind")) return "valgrind is not installed; install it";
  const NamedCase trial{.text =
                            "local t = {} for i = 1, 99 do t[i] = {i + 0.5}; t[-i] = 'k' .. i end"};
  const CountJob job{&trial, 1};
  const auto failure = count({&job, 1}, 0)[0].failure;
  if (!failure) return std::nullopt;
  if (std::string_view(failure->what()).ends_with("Illegal instruction"))
    return "it has instructions that valgrind lacks, such as those of AVX-512; build it without "
           "-march=native, or use `review`";
  return std::string("it does not run under valgrind: ") + failure->what();
}

std::vector<std::string> Callgrind::conditions() const {
  const ChildLimits& limits = lua().limits();
  const ChildResult told = Child({{findOnPath("valgrind").value_or("valgrind"), "--version"}}, "",
                                 limits, Child::Use::Once)
                               .finish();
  if (told.end != ChildResult::End::Succeeded) return {};
  const std::string& version = told.output;
  std::vector<std::string> lines = {kWayOfCounting, version.substr(0, version.find('\n')),
                                    std::string("glibc ") + gnu_get_libc_version(),
                                    __builtin_cpu_supports("avx2") ? "a processor with AVX2"
                                                                   : "a processor without AVX2"};
  std::set<std::string> compilers;
  for (const ElfSection& section : elfSections(lua().launch().words[0]))
    if (section.name == ".comment")
      for (const std::string& note : splitText(section.bytes, '\0')) compilers.insert(note);
  compilers.erase("");
  if (!compilers.empty()) lines.push_back(joined({compilers.begin(), compilers.end()}, " and "));
  return lines;
}

} // namespace luaadv::real
