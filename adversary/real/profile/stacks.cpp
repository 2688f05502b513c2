#include "adversary/real/profile/stacks.hpp"

namespace luaadv::real {
namespace {

std::optional<probe::Place> callerFrom(probe::CallId innermost, const RunContext& context) {
  std::optional<probe::Place> nearest;
  for (probe::CallId id = innermost; id != 0; id = context.call(id).caller) {
    const probe::Place place = context.call(id).place;
    if (place.line > 0 && !context.files.isLibrary(place)) return place;
    if (place.line > 0 && !nearest) nearest = place;
  }
  return nearest;
}

} // namespace

std::vector<Caller> callersOf(const LineFinding& finding, const RunContext& context) {
  std::map<SourceLine, double> times;
  for (const ClaimedPath& claim : finding.claims)
    if (const auto place = callerFrom(claim.caller, context))
      times[context.files.named(*place)] += claim.path->estimatedTime;
  std::vector<Caller> callers;
  callers.reserve(times.size());
  for (const auto& [line, time] : times)
    callers.push_back({line, std::min(inSeconds(time) / context.seconds, 1.0)});
  std::ranges::stable_sort(callers, std::greater{}, &Caller::share);
  return callers;
}

std::vector<CallStack> callStacks(const std::vector<LineFinding>& findings,
                                  const RunContext& context) {
  std::map<const probe::PathCost*, Cause> causes;
  for (const LineFinding& finding : findings)
    for (const ClaimedPath& claim : finding.claims)
      if (finding.explanation.cause != Cause::Unknown)
        causes[claim.path] = finding.explanation.cause;
  std::map<probe::Place, std::string> labels;
  const auto frameAt = [&](probe::Place place) {
    const auto [label, isNew] = labels.try_emplace(place);
    if (!isNew) return label->second;
    const std::string function = context.files.functionAt(place);
    const std::string line = placeText(context.files.named(place));
    return label->second = function.empty() ? line : function + " (" + line + ")";
  };
  std::map<std::pair<std::vector<std::string>, std::optional<Cause>>, double> times;
  for (const PlacedTally& tally : context.tallies)
    for (const probe::PathCost& path : tally.paths) {
      std::vector<std::string> frames;
      if (std::string function = context.functionOf(tally); !function.empty())
        frames.push_back(std::move(function));
      frames.push_back(frameAt(tally.place));
      for (probe::CallId id = path.caller; id != 0; id = context.call(id).caller)
        if (const probe::Call& call = context.call(id); call.place.line > 0)
          frames.push_back(frameAt(call.place));
        else if (call.caller != 0) // The outermost is the interpreter itself.
          frames.push_back(context.name(call.function));
      std::ranges::reverse(frames);
      const auto cause = causes.find(&path);
      times[{std::move(frames),
             cause == causes.end() ? std::nullopt : std::optional(cause->second)}] +=
          inSeconds(path.estimatedTime);
    }
  std::vector<CallStack> stacks;
  stacks.reserve(times.size());
  for (const auto& [key, seconds] : times) stacks.push_back({key.first, key.second, seconds});
  return stacks;
}

} // namespace luaadv::real
