#include "adversary/programs/repertoire.hpp"

#include <algorithm>

namespace luaadv::programs {
namespace {

std::vector<std::string> kindsAmong(const auto& specs, const auto& tried) {
  std::vector<std::string> kinds;
  for (std::size_t at = 0; at < specs.size(); ++at)
    if (tried[at] && std::ranges::count(kinds, specs[at].kind) == 0)
      kinds.emplace_back(specs[at].kind);
  return kinds;
}

} // namespace

void KindsTried::add(const Program& program) {
  for (const Loop& loop : program)
    for (const Action& action : loop.body) {
      verbs_[static_cast<std::size_t>(action.verb)] = true;
      if (specOf(action.verb).hasKey()) styles_[static_cast<std::size_t>(action.style)] = true;
    }
}

std::vector<std::string> KindsTried::statements() const { return kindsAmong(kVerbs, verbs_); }
std::vector<std::string> KindsTried::keys() const { return kindsAmong(kKeyStyles, styles_); }

Repertoire Repertoire::accommodating(const Program& program) const {
  Repertoire wider = *this;
  auto& [loops, body, turnsPerN, extraTurns, offsetPerN] = wider.limits;
  loops = std::max(loops, program.size());
  for (const Loop& loop : program) {
    body = std::max(body, loop.body.size());
    turnsPerN = std::max(turnsPerN, loop.turns.perN);
    extraTurns = {std::min(extraTurns.low, loop.turns.plus),
                  std::max(extraTurns.high, loop.turns.plus)};
    for (const Action& action : loop.body)
      offsetPerN = std::max(offsetPerN, std::abs(action.offset.perN));
  }
  return wider;
}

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

} // namespace luaadv::programs
