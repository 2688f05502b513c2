#include "adversary/programs/repertoire.hpp"

#include "adversary/programs/tuning.hpp"

namespace luaadv {

Repertoire Repertoire::ofModel(const Game& game) {
  return {.space = game.space,
          .integerKeyChance = kIntegerKeyChance,
          .wideStrideChance = game.cost == Cost::Probes ? kWideStrideChance : 0,
          .strideShift = kStrideShift};
}

Repertoire Repertoire::ofStrings(Space space) {
  return {.space = space,
          .styles = {KeyStyle::String, KeyStyle::LongString},
          .strideShift = kStrideShift};
}

Repertoire Repertoire::ofInterpreter(Space space, const std::vector<Verb>& available) {
  Repertoire all{.space = space,
                 .styles = {},
                 .integerKeyChance = kMeasuredIntegerKeyChance,
                 .wideStrideChance = kMeasuredWideStrideChance,
                 .hasShortfalls = true};
  for (std::size_t at = 0; at < kKeyStyles.size(); ++at)
    all.styles.push_back(static_cast<KeyStyle>(at));
  for (const Verb verb : available)
    if (verb > Verb::Delete && space != Space::Permutation &&
        (space == Space::Churn || specOf(verb).effect != VerbSpec::Effect::Removes))
      all.otherVerbs.push_back(verb);
  return all;
}

} // namespace luaadv
