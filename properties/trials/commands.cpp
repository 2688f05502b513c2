#include "properties/trials/commands.hpp"

#include "properties/trials/draft.hpp"
#include "properties/trials/tuning.hpp"

namespace luaadv::properties {
namespace {

struct CommandRow {
  void (Draft::*draw)();
  Features needs; ///< Any one of them, if there are some.
  int weight = 1;
};

constexpr std::array kCommandRows = {
    CommandRow{&Draft::setKey, {}, 3}, // The first is in every trial.
    CommandRow{&Draft::setRun, {}, 2},
    CommandRow{&Draft::overwrite},
    CommandRow{&Draft::deleteLive, {}, 3},
    CommandRow{&Draft::deleteAny},
    CommandRow{&Draft::deleteRun, {}, 2},
    CommandRow{&Draft::revive},
    CommandRow{&Draft::scratchKeys},
    CommandRow{&Draft::getKey},
    CommandRow{&Draft::traverse},
    CommandRow{&Draft::traverse, {Feature::Edits, Feature::Switches}},
    CommandRow{&Draft::collide, {}, 3},
    CommandRow{&Draft::rehash},
    CommandRow{&Draft::moveTheEnd, {}, 2},
    CommandRow{&Draft::shapeTheArray},
    CommandRow{&Draft::churn},
    CommandRow{&Draft::writeBadKey, {Feature::BadKeys}},
    CommandRow{&Draft::startAgain, Features(step::kMakerFeatures)},
    CommandRow{&Draft::clear, {Feature::Clear}},
    CommandRow{&Draft::chase, {Feature::Holes}},
    CommandRow{&Draft::resume, {Feature::Resumes}},
    CommandRow{&Draft::stray, {Feature::StrayKeys}},
    CommandRow{&Draft::callMethod, {Feature::LongStrings}},
    CommandRow{&Draft::useAsList, {Feature::Library, Feature::Length}, 3},
    CommandRow{&Draft::move, {Feature::Move}},
    CommandRow{&Draft::misuse, {Feature::StrictCalls}},
    CommandRow{&Draft::handle, {Feature::Metatables}},
    CommandRow{&Draft::govern, {Feature::Metatables}, 2},
    CommandRow{&Draft::callMetamethods, {Feature::Metacalls}},
    CommandRow{
        &Draft::collect, {Feature::Collections, Feature::CollectorSteps, Feature::Generations}, 2},
    CommandRow{&Draft::writeBehindTheCollector, {Feature::CollectorSteps}, 2},
    CommandRow{&Draft::chainEphemerons, {Feature::Ephemerons}},
    CommandRow{&Draft::reviveAnObject, {Feature::Finalizers}},
    CommandRow{&Draft::watchALifetime, {Feature::Weak}},
    CommandRow{&Draft::starve, kRefusalFeatures, 2}};

} // namespace

Commander::Commander(const Dialect& dialect, int longestLoop, Random& random)
    : swarm_(dialect, longestLoop, random), lengthShare_(random.pick(drawing::kLengthShares)),
      auditShare_(random.pick(drawing::kAuditShares)) {
  const double share = random.pick(drawing::kCommandShares);
  for (std::size_t at = 0; at < kCommandRows.size(); ++at) {
    const CommandRow& row = kCommandRows[at];
    const bool isPlain = Features().hasAll(row.needs);
    if (at == 0 || (isPlain ? random.chance(share) : swarm_.hasAny(row.needs)))
      chosen_.insert(chosen_.end(), static_cast<std::size_t>(row.weight), at);
  }
}

Steps Commander::solo(const TrialState& state, Random& random) const {
  Draft draft{swarm_, state, random};
  if (swarm_.has(Feature::DyingKeys) && random.chance(drawing::kTurnoverShare))
    draft.turnOver();
  else if (swarm_.has(Feature::DyingKeys) && random.chance(drawing::kCrowdShare))
    draft.crowd();
  else if (swarm_.has(Feature::Release) && random.chance(drawing::kReleaseShare))
    draft.release();
  else if (swarm_.has(Feature::CollectorSteps) && random.chance(drawing::kCycleShare))
    draft.writeThroughACycle();
  else if (swarm_.has(Feature::Holes) && random.chance(drawing::kGapShare))
    draft.closeAGap();
  else if (swarm_.has(Feature::Sorts) && random.chance(drawing::kSortShare))
    draft.sort();
  else if (swarm_.has(Feature::Length) && random.chance(drawing::kGapShare))
    draft.mendHoles();
  else if (swarm_.hasAny({Feature::CollectorSteps, Feature::Generations}) &&
           random.chance(drawing::kAgingShare))
    draft.age();
  return std::move(draft.steps);
}

Steps Commander::opening(const TrialState& state, Random& random) const {
  Draft draft{swarm_, state, random};
  if (random.chance(drawing::kLitterShare)) draft.add(step::Litter{});
  draft.setCollector();
  draft.start();
  if (swarm_.longestLoop() > drawing::kLongLoop) draft.shapeTheArray();
  return std::move(draft.steps);
}

Steps Commander::command(const TrialState& state, Random& random) const {
  Draft draft{swarm_, state, random};
  if (random.chance(auditShare_)) draft.audit();
  (draft.*kCommandRows[random.pick(chosen_)].draw)();
  if (swarm_.hasAny({Feature::Length, Feature::Holes}) && random.chance(lengthShare_))
    draft.takeLength();
  return std::move(draft.steps);
}

Steps Commander::audit(const TrialState& state, Random& random) const {
  Draft draft{swarm_, state, random};
  if (swarm_.has(Feature::CollectorSteps)) draft.add(step::Collect::FinishCycle);
  draft.audit();
  if (swarm_.has(Feature::Collections) || state.reference.isWeak()) {
    draft.add(step::Collect::Full);
    draft.add(step::Walk{});
  }
  return std::move(draft.steps);
}

} // namespace luaadv::properties
