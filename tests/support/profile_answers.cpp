#include "tests/support/profile_answers.hpp"

#include "adversary/support/format.hpp"

namespace luaadv::tests {
namespace {

std::vector<std::string> factsOf(const ProgramDiagnosis& diagnosis) {
  std::vector<std::string> facts = {diagnosis.verdict() == ProfileVerdict::Slow ? "slow"
                                                                                : "not slow"};
  for (const Site& site : diagnosis.sites) {
    // A library's lines change with its version.
    const std::string line =
        site.source.starts_with("/usr/") ? "library" : std::to_string(site.line);
    const std::string fact =
        line + " " + causeName(site.cause) + " " +
        (site.table.name.empty() ? "-" : site.table.name) + " " + site.function +
        (site.callers.empty() ? "" : " from " + std::to_string(site.callers[0].line));
    facts.push_back("site " + fact);
    if (&site == diagnosis.sites.data()) facts.push_back("worst " + fact);
    if (site.share > 0.25) facts.push_back("over a quarter " + fact);
  }
  for (const ProgramPause& pause : diagnosis.pauses)
    if (pause.seconds > 0.01)
      facts.push_back("pause " + std::to_string(pause.line) + " " + causeName(pause.cause) + " " +
                      pause.table);
  for (const GrowingTable& table : diagnosis.growing)
    if (table.bytes > 10'000'000)
      facts.push_back("growing " + std::to_string(table.line) + " " + table.table);
  return facts;
}

} // namespace

std::vector<std::string> ProfileAnswer::words() const {
  std::vector<std::string> all = {"tests/data/programs/" + program + ".lua"};
  if (!size.empty()) all.push_back(size);
  return all;
}

ProfileAnswer ProfileAnswer::withoutShares() const {
  ProfileAnswer plain = *this;
  std::erase(plain.facts, "not slow");
  for (std::string& fact : plain.facts)
    fact = replaced(replaced(fact, "worst ", "site "), "over a quarter ", "site ");
  return plain;
}

std::string ProfileAnswer::missingFrom(const ProgramDiagnosis& diagnosis) const {
  const std::vector<std::string> found = factsOf(diagnosis);
  for (const std::string& fact : facts)
    if (std::ranges::none_of(found, [&](const std::string& one) { return one.starts_with(fact); }))
      return fact + ", among: " + joined(found, "; ");
  return "";
}

std::vector<ProfileAnswer> profileAnswers() {
  // clang-format off
  return {
      {"shared-helper", "5.4", "10000", {"slow", "worst 4 shift backlog table.remove from 10"}},
      {"penlight-pop", "5.4", "", {"slow", "worst library shift backlog table.remove from 6"}},
      {"mapping-duplicates", "5.4", "5000", {"slow", "worst 5 list-scan Mapper.records find from 11"}},
      {"mapping-duplicates", "luajit", "", {"slow", "worst 5 list-scan Mapper.records find from 11"}},
      {"priority-pick", "5.4", "2000", {"slow", "worst 10 list-scan due most_urgent from 20"}},
      {"priority-pick", "luajit", "", {"slow", "worst 10 list-scan due most_urgent from 20", "site 20 shift due"}},
      {"search-then-remove", "5.4", "10000", {"slow", "site 8 shift order", "site 7 list-scan order"}},
      {"sort-on-add", "5.1", "", {"slow", "worst 10 list-scan Scheduler.queue table.sort from 22"}},
      {"rows-refill", "5.4", "15000", {"site 10 regrown level", "site 11 regrown kind"}},
      {"rows-refill", "luajit", "", {"site 10 regrown level", "site 11 regrown kind"}},
      {"listeners", "5.4", "400000", {"growing 6 listeners", "site 6 growing listeners"}},
      {"cdata-routes", "luajit", "600000", {"slow", "growing 24 routes", "worst 24 growing routes"}},
      {"cache-by-table", "5.4", "", {"slow", "worst 7 growing cache"}},
      {"weak-string-keys", "5.4", "", {"slow", "worst 4 growing meta"}},
      {"interned-strings", "5.1", "", {"slow", "worst 5 collisions"}},
      {"outline-memo", "luajit", "", {"slow", "worst 5 growing memo"}},
      {"completion-lookup", "luajit", "8000", {"not slow", "growing 10 entry_lookup"}},
      {"insert-sorted", "luajit", "15000", {"slow", "worst 6 list-scan sprites tablex.insert_sorted from 20"}},
      {"selection-sort", "5.1", "800", {"slow", "worst 15 list-scan sorted sortByName from 27"}},
      {"field-rotation", "5.2", "300", {"slow", "worst 13 shift global.tf.fieldList table.remove from 18"}},
      {"rehash-pause", "5.4", "1100", {"not slow", "pause 10 growing entities"}},
      {"rehash-pause", "luajit", "", {"not slow", "pause 10 growing entities"}},
      {"collector-pause", "5.4", "500", {"not slow", "pause 10 collector", "site 10 collector"}},
      {"collect-each-frame", "5.4", "80", {"slow", "worst 9 collector - collectgarbage"}},
      {"minor-shift", "5.4", "300", {"not slow", "worst 8 unknown - string.gsub"}},
      {"short-window", "luajit", "", {"not slow", "worst 11 unknown"}},
      {"formatted-rows", "5.4", "", {"not slow", "worst 4 unknown"}},
      {"kept-pages", "5.4", "", {"not slow", "worst 4 unknown"}},
      {"long-compare", "5.4", "", {"slow", "worst 5 unknown"}},
      {"two-shifts", "luajit", "", {"slow", "over a quarter 5 shift t table.insert", "over a quarter 7 shift t table.remove"}},
  };
  // clang-format on
}

ProgramDiagnosis liveDiagnosis(const std::string& lua, const std::vector<std::string>& words) {
  return diagnoseRun(Profiler(lua).run(words, Streams::Discarded, {}));
}

} // namespace luaadv::tests
