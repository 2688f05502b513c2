// `replay`: runs one case on the reference table, and explains its cost.
#pragma once

#include "adversary/model/keys/chain_stats.hpp"
#include "adversary/model/keys/key_file.hpp"
#include "adversary/model/replay/sweep.hpp"
#include "core/case/evaluator.hpp"
#include "core/models.hpp"

namespace luaadv::model {

/// Lists longer than this are kept only on request.
inline constexpr std::size_t kShortList = 10'000;

struct TimedRehash {
  std::uint64_t op = 0;
  Rehash rehash;
};

/// Why a run was slow, and what would avoid it.
struct Diagnosis {
  Cause cause = Cause::FullHash;
  std::string explanation;
  std::string remedy;
  SafeSizes safeKeys; ///< If the hash part was nearly full: numbers of keys that are safe.
  std::optional<SafeSizes> safeN; ///< Values of n that were tried, and ran fast.
};

std::optional<Diagnosis> diagnose(const Sample& sample);

/// One case, or one list of keys, on one model.
struct Replay {
  Model model;
  Sample sample; ///< Its n is 0 if the case has none.
  Sizes sizes;
  std::uint64_t keys = 0;
  std::optional<Diagnosis> diagnosis;
  std::optional<std::vector<TimedRehash>> events;
  std::optional<Run> contents;
  std::optional<ChainStats> chains; ///< For a list of keys.
  bool probesCounted = true;
};

struct ReplayOptions {
  std::optional<std::int64_t> n;
  bool allEvents = false;
  bool anyContents = false;
};

/// Stops early, with `sample.finished` false, when the budget expires.
Replay replayCase(const Case& program, const Model& model, ReplayOptions options,
                  const Budget& budget);

/// For each cause that slows any of the replays, the index of the one to show for it: that with the
/// default rules, or else the first.
std::vector<std::size_t> leadingReplays(const std::vector<Replay>& replays);

/// Gives each leading replay the nearest safe values of n, where another n can help.
void advise(std::vector<Replay>& replays, const Case& program, const Budget& budget);

/// Inserts the keys in their order. If they collide so badly that this would take minutes, the
/// chains are worked out from the keys' homes, and probes are not counted.
Replay replayKeys(const KeyFile& file, const Model& model, ReplayOptions options,
                  std::uint64_t seed = 0);

} // namespace luaadv::model
