#include "adversary/real/profile/saved.hpp"

#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/json.hpp"
#include "adversary/support/ranges.hpp"
#include "adversary/support/stored_format.hpp"
#include "core/error.hpp"

namespace luaadv::real {
namespace {

constexpr StoredFormat kProfileFormat{"lua-adversary profile", 1, "profile --save"};
/// Enough to tell lines apart. Generated code can have a whole file on one.
constexpr std::size_t kLongestSavedLine = 200;

Json savedSiteJson(const SavedSite& site) {
  return Json::Object{
      {"source", site.source}, {"line", site.line},       {"cause", site.cause},
      {"text", site.text},     {"table", site.table},     {"function", site.function},
      {"slow", site.slow},     {"seconds", site.seconds}, {"bytes", site.bytes}};
}

SavedSite savedSiteFrom(const Json& json) {
  return {{json["source"].string(), static_cast<std::int32_t>(json["line"].count())},
          json["cause"].string(),
          json["text"].string(),
          json["table"].string(),
          json["function"].string(),
          json["slow"].truth(),
          json["seconds"].number(),
          json["bytes"].count()};
}

/// 0 if they cannot be the same.
int likenessOf(const SavedSite& one, const SavedSite& other) {
  const auto same = [&](std::string SavedSite::* field) {
    return !(one.*field).empty() && one.*field == other.*field;
  };
  const bool sameFile = std::filesystem::path(one.source).filename() ==
                        std::filesystem::path(other.source).filename();
  const bool isKin = same(&SavedSite::text) || same(&SavedSite::table) ||
                     (sameFile && same(&SavedSite::function)) ||
                     (sameFile && one.text.empty() && one.line == other.line);
  if (one.cause != other.cause || !isKin) return 0;
  int likeness = 1; // Each of these outweighs all that follow.
  for (const bool holds :
       {sameFile, same(&SavedSite::text), same(&SavedSite::table), same(&SavedSite::function)})
    likeness = 2 * likeness + static_cast<int>(holds);
  return likeness;
}

} // namespace

SavedProfile SavedProfile::of(const ProgramDiagnosis& diagnosis) {
  return {diagnosis.version, diagnosis.seconds,
          diagnosis.pauses.empty() ? 0 : diagnosis.pauses[0].seconds, diagnosis.peakBytes,
          mapped(diagnosis.sites, [&](const Site& site) {
            const std::string text =
                diagnosis.files->file(site.source).lineAt(site.line).value_or("");
            return SavedSite{{site.source, site.line},
                             causeName(site.cause),
                             validUtf8(text.substr(0, kLongestSavedLine)),
                             validUtf8(site.table.name),
                             validUtf8(site.function),
                             site.severity == Severity::Slow,
                             site.seconds,
                             site.table.bytes};
          })};
}

SavedProfile SavedProfile::parse(std::string text, const std::string& file) {
  try {
    const Json json = kProfileFormat.parse(std::move(text));
    return {json["interpreter"].string(), json["seconds"].number(), json["longest_pause"].number(),
            json["peak_bytes"].count(), mapped(json["sites"].items(), savedSiteFrom)};
  } catch (const InputError& error) {
    throw InputError("cannot read " + file + " as a saved profile: " + error.what());
  }
}

std::string SavedProfile::text() const {
  return Json(Json::Object{{"format", kProfileFormat.name},
                           {"version", kProfileFormat.version},
                           {"interpreter", interpreter},
                           {"seconds", seconds},
                           {"longest_pause", longestPause},
                           {"peak_bytes", peakBytes},
                           {"sites", jsonArray(sites, savedSiteJson)},
                           {"stamp", std::string(kStamp)}})
      .text();
}

std::vector<SiteChange> changesBetween(const SavedProfile& before, const SavedProfile& after) {
  struct Pair {
    int likeness = 0;
    std::size_t before = 0;
    std::size_t after = 0;
  };
  std::vector<Pair> pairs;
  for (std::size_t old = 0; old < before.sites.size(); ++old)
    for (std::size_t now = 0; now < after.sites.size(); ++now)
      if (const int likeness = likenessOf(before.sites[old], after.sites[now]))
        pairs.push_back({likeness, old, now});
  std::ranges::stable_sort(pairs, std::greater{}, &Pair::likeness);
  auto changes = mapped(before.sites, [](const SavedSite& site) { return SiteChange{site}; });
  std::vector<bool> isPaired(after.sites.size());
  for (const Pair& pair : pairs) {
    if (changes[pair.before].after || isPaired[pair.after]) continue;
    changes[pair.before].after = after.sites[pair.after];
    isPaired[pair.after] = true;
  }
  for (std::size_t now = 0; now < after.sites.size(); ++now)
    if (!isPaired[now]) changes.push_back({std::nullopt, after.sites[now]});
  return changes;
}

} // namespace luaadv::real
