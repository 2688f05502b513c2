#include "adversary/model/replay/replay.hpp"

#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"

namespace luaadv::model {

namespace {

void noteRehash(Replay& replay, const Table& table, ReplayOptions options) {
  replay.sample.summary.record(table);
  if (!replay.events) return;
  replay.events->push_back({table.costs().ops, table.lastRehash()});
  if (replay.events->size() > kShortList && !options.allEvents) replay.events.reset();
}

Replay workOutChains(std::span<const Value> keys, const Model& model) {
  const InsertedKeys inserted = InsertedKeys::of(model.rules, keys);
  Replay replay{model, {.costs = inserted.costs}, inserted.sizes, inserted.distinct};
  replay.chains = inserted.chains;
  replay.probesCounted = false;
  replay.diagnosis = {Cause::Collisions,
                      "The keys collide so badly that inserting them one by one was cut short.",
                      adviceForCollisions(keys[0].kind)};
  return replay;
}

/// An ordinary case does a few things to each of its n keys.
constexpr std::uint64_t kManyOperationsPerN = 32;

std::optional<Diagnosis> manyOperations(const Case& program, const Replay& replay,
                                        const Budget& budget) {
  const Sample& sample = replay.sample;
  if (sample.n < 1 || sample.costs.ops / kManyOperationsPerN < static_cast<std::uint64_t>(sample.n))
    return std::nullopt;
  const Growth growth =
      operationsGrowthUpTo(caseSampler(program, replay.model.rules, budget), sample.n);
  if (!growth.isPower()) return std::nullopt;
  constexpr Cause kCause = Cause::ManyOperations;
  return Diagnosis{kCause,
                   explain(kCause, sample) + " Their number grows as " + growth.text() + ".",
                   adviceFor(kCause)};
}

/// Colliding strings need other advice than colliding numbers.
void fitRemedyToKeys(Replay& replay, const Table& table) {
  if (!replay.diagnosis || replay.diagnosis->cause != Cause::Collisions) return;
  const auto nodes = table.hashPart().nodes();
  const auto linked = [&](bool strings) {
    return std::ranges::count_if(nodes, [&](const Node& node) {
      return node.next != kNoNode && (node.keyKind == Kind::String) == strings;
    });
  };
  if (linked(true) > linked(false)) replay.diagnosis->remedy = adviceForCollisions(Kind::String);
}

void conclude(Replay& replay, Run run, ReplayOptions options) {
  replay.sample.n = run.n.value_or(0);
  replay.sample.costs = run.table.costs();
  replay.sample.finished = run.finished;
  replay.sizes = run.table.sizes();
  replay.keys = run.table.liveKeys();
  replay.diagnosis = diagnose(replay.sample);
  fitRemedyToKeys(replay, run.table);
  if (options.anyContents || replay.keys <= kShortList) replay.contents = std::move(run);
}

} // namespace

std::optional<Diagnosis> diagnose(const Sample& sample) {
  const auto cause = slowCause(sample);
  if (!cause) return std::nullopt;
  Diagnosis diagnosis{*cause, explain(*cause, sample), adviceFor(*cause)};
  if (cause != Cause::FullHash) return diagnosis;
  const Rehash& rehash = sample.summary[*cause].largest;
  diagnosis.explanation += " Each such rehash moves " + counted(rehash.movedKeys, "key.", "keys.");
  const SafeSizes safe = safeKeysAround(rehash.after.hash);
  if (rehash.hashKeys <= *safe.below) return diagnosis;
  diagnosis.safeKeys = safe;
  diagnosis.remedy = safeKeysSentence(safe);
  return diagnosis;
}

Replay replayCase(const Case& program, const Model& model, ReplayOptions options,
                  const Budget& budget) {
  Replay replay{.model = model, .events = std::vector<TimedRehash>()};
  RunOptions running{.n = options.n, .stringSeed = budget.seed};
  running.onRehash = [&](const Table& table) { noteRehash(replay, table, options); };
  ClockLook look;
  running.shouldStop = [&](const Table& table) {
    if (!look.isDue(table)) return false;
    budget.progress(model.name + ": " + grouped(table.costs().ops) +
                    " operations; Ctrl-C reports on them");
    return budget.expired();
  };
  conclude(replay, runCase(program, model.rules, running), options);
  if (program.hasSize && !replay.diagnosis)
    replay.diagnosis = manyOperations(program, replay, budget);
  return replay;
}

std::vector<std::size_t> leadingReplays(const std::vector<Replay>& replays) {
  std::map<Cause, std::size_t> leaders;
  for (std::size_t at = 0; at < replays.size(); ++at)
    if (const auto& diagnosis = replays[at].diagnosis) {
      std::size_t& leader = leaders.try_emplace(diagnosis->cause, at).first->second;
      if (replays[at].model.rules == Rules{}) leader = at;
    }
  return mapped(leaders, [](const auto& leader) { return leader.second; });
}

void advise(std::vector<Replay>& replays, const Case& program, const Budget& budget) {
  for (const std::size_t at : leadingReplays(replays)) {
    Replay& replay = replays[at];
    budget.progress("looking for safe sizes on " + replay.model.name);
    if (replay.diagnosis && replay.diagnosis->cause == Cause::FullHash && replay.sample.n > 0)
      replay.diagnosis->safeN =
          nearestSafeSizes(caseSampler(program, replay.model.rules, budget), replay.sample, budget);
  }
}

Replay replayKeys(const KeyFile& file, const Model& model, ReplayOptions options,
                  std::uint64_t seed) {
  StringPool strings(seed, model.rules.stringHash);
  std::vector<Value> keys = file.keys;
  for (Value& key : keys)
    if (key.kind == Kind::String) key = strings.intern(file.strings.text(key));
  const std::uint64_t mostProbes = 20'000'000 + 12 * file.keys.size();
  Replay replay{.model = model, .events = std::vector<TimedRehash>()};
  Table table(model.rules);
  for (const Value key : keys) {
    if (table.set(key, kTrue)) noteRehash(replay, table, options);
    if (table.costs().probes > mostProbes) return workOutChains(keys, model);
  }
  replay.chains = ChainStats::of(table.hashPart());
  conclude(replay, {std::move(table), std::move(strings)}, options);
  return replay;
}

} // namespace luaadv::model
