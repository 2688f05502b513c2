#include "properties/trials/draft.hpp"
#include "properties/trials/tuning.hpp"

namespace luaadv::properties {
namespace {

/// A new string may hash otherwise than the dead one whose address it has, so strings come most.
constexpr std::array kDyingSorts = {Sort::Text,     Sort::Text,       Sort::Text,
                                    Sort::LongTail, Sort::FreshTable, Sort::FreshClosure};

} // namespace

void Draft::setCollector() {
  if (swarm.has(Feature::Generations) && random.chance(0.5))
    add(step::Mode::Generational);
  else if (swarm.hasAny({Feature::CollectorSteps, Feature::Generations}))
    add(anyOf(step::Mode::Fine));
}

void Draft::collect() {
  if (random.chance(drawing::kModeChangeShare)) return setCollector();
  const bool inSteps = swarm.hasAny({Feature::CollectorSteps, Feature::Generations});
  const step::Collect how = inSteps ? anyOf(step::Collect::FinishCycle) : step::Collect::Full;
  add(how == step::Collect::Full && !swarm.has(Feature::Collections) ? step::Collect::Step : how);
}

void Draft::writeBehindTheCollector() {
  if (swarm.has(Feature::Constructors) && random.chance(drawing::kChaseShare))
    return add(step::WitnessedStart{between(1, drawing::kMostWitnessedItems)});
  // In generational mode this makes the table old.
  if (random.chance(0.5)) add(step::Collect::Full);
  const Keys keys = random.chance(0.5) ? swarm.drawRun(random) : Keys::only(liveKey());
  // A write that passes its barrier mends all before it, so only the key or the value is new.
  const Datum value = random.chance(0.5) ? Datum{Sort::FreshTable, between(0, keys.count())}
                                         : Datum::integer(between(0, keys.count()));
  const step::WitnessedWrite write{keys, value, swarm.drawRoute(random)};
  if (state.reference.allows(write)) return add(write);
  add(write.unwitnessed());
  add(step::Collect::FinishCycle);
  add(step::Read{keys});
  add(step::Walk{});
}

void Draft::writeThroughACycle() {
  const int count = between(drawing::kMostWritesInACycle / 4, drawing::kMostWritesInACycle);
  if (random.chance(drawing::kSometimes)) { // No weak table can witness a string.
    const Keys names{{random.chance(0.5) ? Sort::Text : Sort::LongTail}, 1, 1, count};
    setCollector();
    add(step::Write{names, Datum::integer(0), step::Route::Index, step::Pace::CollectorStep});
    add(step::Collect::FinishCycle);
    add(step::Walk{});
    return add(step::Read{names});
  }
  const bool asKeys = random.chance(0.5);
  const Keys keys{
      {asKeys ? Sort::FreshTable : Sort::Integer}, asKeys || random.chance(0.5) ? 1 : -1, 1, count};
  setCollector();
  // A write to a key that is there has a barrier of its own.
  if (!asKeys && random.chance(0.5)) add(step::Write{keys, {Sort::FreshTable}});
  add(step::WitnessedWrite{
      keys, {asKeys ? Sort::Integer : Sort::FreshTable}, swarm.drawRoute(random)});
}

void Draft::age() {
  setCollector();
  add(step::Aging{.weakness =
                      swarm.has(Feature::Weak) ? anyOf(step::Weakness::Both) : step::Weakness::None,
                  .entries = between(1, drawing::kMostAgingEntries),
                  .turns = drawing::kAgingTurns,
                  .seed = between(1, drawing::kSeeds),
                  .hasYoungKeys = random.chance(drawing::kSometimes)});
}

void Draft::chainEphemerons() {
  if (!random.chance(drawing::kChaseShare)) return collect();
  add(step::Chain{std::min(swarm.drawCount(random), drawing::kMostFields), swarm.drawPace(random),
                  random.chance(0.5)});
}

void Draft::turnOver() {
  const int keys = between(drawing::kMostChurnedKeys / 4, drawing::kMostChurnedKeys);
  add(step::Turnover{.sort = random.pick(kDyingSorts),
                     .pool = keys,
                     .lifetime = random.chance(0.5) ? 2 : between(1, keys),
                     .tables = drawing::kTurnoverTables,
                     .turns = drawing::kTurnoverTurns,
                     .writes = between(keys / 4, keys),
                     .seed = between(1, drawing::kSeeds),
                     .weakness = swarm.has(Feature::Weak) && random.chance(0.5)
                                     ? anyOf(step::Weakness::Values)
                                     : step::Weakness::None});
}

void Draft::crowd() {
  const int nodes = random.pick(drawing::kCrowdedNodes);
  add(step::Crowd{.sort = random.pick(kDyingSorts),
                  .nodes = nodes,
                  .tables = drawing::kCrowdedTables,
                  .newcomers = between(nodes, 2 * nodes),
                  .seed = between(1, drawing::kSeeds)});
}

void Draft::reviveAnObject() {
  if (!random.chance(drawing::kRarely)) return;
  if (random.chance(0.5)) setCollector();
  add(step::Revival{random.chance(0.5),
                    random.chance(0.5)   ? step::Weakness::Values
                    : random.chance(0.5) ? step::Weakness::Both
                                         : step::Weakness::BothReversed,
                    random.chance(0.5) ? 0 : between(1, 3)});
}

void Draft::watchALifetime() {
  if (!random.chance(drawing::kSometimes)) return;
  const step::Weakness weakness = anyOf(step::Weakness::BothReversed);
  add(step::Lifetime{anyOf(step::Lifetime::Type::Userdata), weakness,
                     random.chance(0.5) ? weakness : anyOf(step::Weakness::BothReversed)});
}

void Draft::release() {
  if (random.chance(0.5)) {
    step::Start start = drawStart();
    const auto size =
        std::ssize(start.items) + std::ssize(start.fields) + start.slots + start.nodes;
    return add(step::ReleaseStart{size <= drawing::kLargestReleasedStart ? start : step::Start{}});
  }
  step::Release release;
  if (random.chance(0.5)) release.refusal = {between(1, 2)};
  add(release);
}

void Draft::starve() {
  const bool late = state.reference.dialect().features.has(Feature::LateRefusals);
  const step::Refusal refusal{late ? between(1, drawing::kAllocationsInAResize) : 1,
                              !random.chance(drawing::kSometimes)};
  if (swarm.has(Feature::StartRefusals) && random.chance(0.5)) {
    add(step::StarveStart{drawStart(), {refusal.allocation + between(0, 2), refusal.lasting}});
    return;
  }
  const Keys keys = absentKeys();
  add(step::Starve{keys, refusal});
  add(step::Read{keys});
  if (!state.written.empty()) add(step::Read{random.pick(state.written)});
  add(step::Walk{});
}

} // namespace luaadv::properties
