// Whole commands are timed, so the tool's own start and its report are counted in. The figures are
// medians of ratios between neighbouring runs, since the luck of LuaJIT's traces can halve a time.

#include "tests/benchmark/profiles.hpp"

#include "adversary/support/budget.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/inputs.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <algorithm>

namespace luaadv::tests {
namespace {

struct Comparison {
  double seconds = 0; ///< Of the first.
  double ratio = 0;   ///< Of the second to the first.
};

Comparison compareRuns(const Words& first, const Words& second, std::size_t repeats) {
  const Sandbox sandbox;
  const auto secondsOf = [&](const Words& words) {
    const auto start = Clock::now();
    if (sandbox.run(words).status != 0) throw std::runtime_error(joined(words, " ") + " failed");
    return secondsSince(start);
  };
  std::vector<double> times;
  std::vector<double> ratios;
  while (times.size() < repeats) {
    times.push_back(secondsOf(first));
    ratios.push_back(secondsOf(second) / times.back());
  }
  std::ranges::sort(times);
  std::ranges::sort(ratios);
  return {times[repeats / 2], ratios[repeats / 2]};
}

struct Sized {
  std::filesystem::path program;
  std::string size;
  std::string sizeOnLuaJit; ///< Its compiler is that much faster.
};

Grid profiledAgainstAlone(const std::vector<Sized>& programs, std::size_t repeats) {
  const Words interpreters = {"lua5.1", "lua5.4", "luajit"};
  Grid grid{{"program"}};
  for (const std::string& lua : interpreters)
    grid.columns.insert(grid.columns.end(), {lua, "profiled"});
  for (const Sized& one : programs) {
    Grid::Row& row = grid.rows.emplace_back(Grid::Row{one.program.stem().string()});
    for (const std::string& lua : interpreters) {
      const std::string& size = lua == "luajit" ? one.sizeOnLuaJit : one.size;
      const auto [seconds, ratio] =
          compareRuns({lua, one.program, size},
                      Sandbox::tool({"profile", "--lua", lua, one.program, size}), repeats);
      row.insert(row.end(), {duration(seconds), rounded(ratio)});
    }
  }
  return grid;
}

} // namespace

Grid healthyProgramsProfiled() {
  std::vector<Sized> programs;
  for (const auto& program : casesInFolder(sourcePath("tests/data/healthy")))
    programs.push_back({program, "10", "40"});
  return profiledAgainstAlone(programs, 9);
}

Grid slowProgramsProfiled() {
  std::vector<Sized> programs = {
      {"two-shifts", "10000", "30000"},        {"shared-helper", "10000", "50000"},
      {"mapping-duplicates", "6000", "20000"}, {"sort-on-add", "1800", "2400"},
      {"rows-refill", "15000", "100000"},      {"next-drain", "30000", "30000"},
      {"two-caches", "4096", "4096"},          {"listeners", "400000", "400000"},
      {"collect-each-frame", "100", "150"}};
  for (Sized& one : programs)
    one.program = sourcePath("tests/data/programs") / one.program.concat(".lua");
  return profiledAgainstAlone(programs, 5);
}

Grid adviceTaken() {
  const Sandbox sandbox;
  Grid grid{{"program", "causes", "time", "gain", "peak KiB"}};
  for (const auto& program : casesInFolder(sourcePath("tests/data/advice"))) {
    // A program that needs another interpreter is in a folder of that name.
    const std::string folder = program.parent_path().filename();
    const std::string lua = folder == "advice" ? "lua5.4" : folder;
    const Json report = sandbox.runTool({"profile", "--json", "--lua", lua, program}).json();
    Words causes;
    for (const Json& site : report["sites"].items())
      if (!site["advice"].isNull() && std::ranges::count(causes, site["cause"].string()) == 0)
        causes.push_back(site["cause"].string());
    const auto [seconds, ratio] = compareRuns({lua, program}, {lua, program, "fixed"}, 5);
    const auto peak = [&](const char* way) {
      return grouped(std::stoull(sandbox.run({"time", "-f", "%M", lua, program, way}).err));
    };
    grid.rows.push_back({(folder == lua ? lua + "/" : "") + program.stem().string(),
                         joined(causes, ", "), duration(seconds), rounded(1 / ratio),
                         peak("as is") + kBecomes + peak("fixed")});
  }
  return grid;
}

} // namespace luaadv::tests
