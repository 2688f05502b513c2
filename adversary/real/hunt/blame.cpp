#include "adversary/real/hunt/blame.hpp"

#include "adversary/programs/run.hpp"
#include "adversary/real/hunt/tuning.hpp"
#include "adversary/support/format.hpp"
#include "core/models.hpp"

#include <algorithm>
#include <map>

namespace luaadv::real {
namespace {

std::optional<ModelMatch> reproduceUnder(const Candidate& candidate, const Rules& rules,
                                         Cost cost) {
  const auto run = [&](std::int64_t n, std::uint64_t effort) {
    return runProgram(
        candidate.program, rules,
        static_cast<std::int64_t>(candidate.sizeFactor.of(static_cast<std::uint64_t>(n))), effort);
  };
  const CountLadder ladder =
      climbCounts(run, cost, planOfSizes(kSmallRunSizes.high, kFewestRungs + 1), Wanted::OneCost);
  if (!ladder.growth(cost).isPower()) return std::nullopt;
  const Sample& worst = ladder.worst(cost);
  return ModelMatch{describeRules(rules), ladder.cause(cost),
                    explain(ladder.cause(cost), worst, worst.n)};
}

/// Under `rules` if they are known, and otherwise under each model's. With `cause`, a model
/// that is slow in another way does not count.
std::optional<ModelMatch> firstMatch(const Candidate& candidate, const std::optional<Rules>& rules,
                                     Cost cost, std::optional<Cause> cause) {
  if (!isModelled(candidate.program)) return std::nullopt;
  if (rules) return reproduceUnder(candidate, *rules, cost);
  for (const Model& model : models())
    if (auto found = reproduceUnder(candidate, model.rules, cost);
        found && cause.value_or(found->cause) == found->cause)
      return found;
  return std::nullopt;
}

/// What one turn's calls of the allocator did, and to how large a block.
std::pair<Cause, std::uint64_t> rebuildKind(std::span<const Allocation> calls, const Layout& layout,
                                            std::int64_t n) {
  Sizes before;
  Sizes after;
  std::uint64_t largest = 0;
  for (const Allocation& call : calls) {
    const std::uint64_t bytes = std::max(call.oldBytes, call.newBytes);
    // Some versions reallocate an array part to the size that it has.
    if (call.oldBytes == call.newBytes) continue;
    largest = std::max(largest, bytes);
    // A hash part is never reallocated, and a small block of another size may be a string.
    const bool nodes = std::min(call.oldBytes, call.newBytes) == 0 && layout.couldBeHashPart(bytes);
    if (!nodes && static_cast<double>(bytes) < kLargeBlockBytesPerN * static_cast<double>(n))
      continue;
    const auto part = nodes ? &Sizes::hash : &Sizes::array;
    const std::uint64_t each = nodes ? layout.nodeBytes : layout.slotBytes;
    before.*part = std::max(before.*part, static_cast<std::uint32_t>(call.oldBytes / each));
    after.*part = std::max(after.*part, static_cast<std::uint32_t>(call.newBytes / each));
  }
  // An array part that stays is not seen. What else a loop of n turns has built is taken for it.
  if (before.array == after.array) before.array = after.array = static_cast<std::uint32_t>(n);
  const Cause cause = mainCauseOfRehash(before, after);
  // In so few turns an array part can grow often only if it shrinks too.
  return {cause == Cause::HashCopied ? Cause::ArrayResize : cause, largest};
}

/// Nothing unless the statement rebuilds the table often, or spends its time so. A large block
/// outweighs the small ones.
std::optional<std::pair<Cause, std::string>> blameRebuilds(const Observation& observation,
                                                           const Observation::Statement& guilty,
                                                           const Layout& layout) {
  std::map<Cause, std::uint64_t> counts;
  std::map<Cause, std::uint64_t> largest;
  for (const auto& calls : guilty.rebuilds) {
    const auto [kind, bytes] = rebuildKind(calls, layout, observation.n);
    ++counts[kind];
    largest[kind] = std::max(largest[kind], bytes);
  }
  const auto tell = [&](Cause kind, const std::string& what, const std::string& after) {
    return std::pair{kind, "in " + grouped(counts[kind]) + " of " + grouped(observation.turns) +
                               " turns it " + what + grouped(largest[kind]) + " bytes" + after};
  };
  if (counts[Cause::ArrayResize] >= kFrequentRebuilds)
    return tell(Cause::ArrayResize, "resizes an array part of up to ", "");
  if (counts[Cause::HashResize] >= kFrequentRebuilds)
    return tell(Cause::HashResize, "resizes a hash part of up to ", "");
  if (const std::uint64_t inPlace = counts[Cause::FullHash];
      inPlace >= kFrequentRebuilds ||
      (inPlace >= kSeldomRebuilds &&
       guilty.heavyTurns <= kHeavyTurnsPerRebuild * static_cast<double>(inPlace)))
    return tell(Cause::FullHash, "rebuilds a hash part of ", ", which keeps its size");
  if (counts[Cause::ArrayRead] >= kFrequentRebuilds)
    return tell(Cause::ArrayRead, "rehashes but allocates only ",
                ", so the time goes on reading the rest of the table");
  return std::nullopt;
}

/// Any hash spreads small steps of integers and short strings, and the scattered keys.
bool hasOddKey(const Action& action) {
  return specOf(action.verb).hasKey() &&
         (isFarFlung(action) ||
          (action.style != KeyStyle::Integer && action.style != KeyStyle::String &&
           action.style != KeyStyle::Scattered));
}

/// The small signed part of a key's offset: -3 for 2^40 - 3.
std::int64_t lagOf(const Action& action) {
  constexpr std::int64_t kSpan = 2 * kLongestLag;
  return (action.offset.plus % kSpan + kSpan + kLongestLag) % kSpan - kLongestLag;
}

bool hasFarPositiveKey(const Loop& loop) {
  return std::ranges::any_of(loop.body, [](const Action& action) {
    return hasOddKey(action) && action.style == KeyStyle::Integer && lastKeyOf(action) > 0;
  });
}

/// The assignment that does to a table what the statement does, if there is one.
Verb plainKin(Verb verb) {
  const VerbSpec& spec = specOf(verb);
  if (spec.effect == VerbSpec::Effect::Adds) return Verb::Set;
  return spec.effect == VerbSpec::Effect::Removes ? Verb::Delete : verb;
}

} // namespace

std::optional<Program> withOrdinaryKeys(Program program, KeyStyleSpec::Type type) {
  std::vector<Action> families; // Actions with the same keys get the same stand-ins.
  for (Loop& loop : program)
    for (Action& action : loop.body) {
      if (!hasOddKey(action) || specOf(action.style).type != type) continue;
      Action standIn{action.stride, action.offset, KeyStyle::Scattered, action.verb};
      const bool wide = isFarFlung({action.stride});
      if (wide)
        standIn = {.style = KeyStyle::Scattered, .verb = action.verb};
      else // Keeps how far it lags behind its kin, whichever way they count.
        standIn.offset.plus = lagOf(action);
      const Action family{wide ? action.stride : Affine{}, action.offset + -1 * standIn.offset,
                          action.style};
      auto known = std::ranges::find(families, family);
      if (known == families.end() || type == KeyStyleSpec::Type::Table)
        known = families.insert(families.end(), family);
      standIn.offset.perN += kStandInSpacing * (known - families.begin() + 2);
      action = standIn;
    }
  return families.empty() ? std::nullopt : std::optional(std::move(program));
}

Signature signatureOfKeys(const Program& program, KeyStyleSpec::Type type,
                          const Abilities& abilities) {
  if (abilities.fillsGaps && type == KeyStyleSpec::Type::Number &&
      std::ranges::any_of(program, hasFarPositiveKey))
    return {Cause::GapFill};
  return {Cause::Collisions, type};
}

Signature signatureOf(Cause cause, const Program& program) {
  Signature signature{cause};
  if (cause != Cause::Collisions) return signature;
  signature.keys = KeyStyleSpec::Type::Number;
  for (const Loop& loop : program)
    if (std::ranges::count(loop.body, KeyStyle::LongString, &Action::style) > 0)
      signature.keys = KeyStyleSpec::Type::String;
  return signature;
}

std::optional<ModelMatch> reproduce(const Candidate& candidate, const Signature& signature,
                                    const std::optional<Rules>& rules) {
  return firstMatch(candidate, rules,
                    signature.cause == Cause::Collisions ? Cost::Probes : Cost::Work,
                    signature.cause);
}

/// The witnesses, from the surest: large blocks from the allocator, other keys, small blocks, the
/// length of a list that is shifted, the part of the statement that only reads, and, where the
/// allocator cannot be seen, the models.
Blame diagnose(const Candidate& candidate, const Observation& observation, const Build& build,
               std::optional<KeyStyleSpec::Type> guiltyKeys) {
  const auto& statements = observation.statements;
  const auto guilty = std::ranges::max_element(statements, {}, &Observation::Statement::seconds);
  const Action& action =
      candidate.program.back().body[static_cast<std::size_t>(guilty - statements.begin())];
  const VerbSpec& verb = specOf(action.verb);
  const std::string statement = statementText(action);
  const auto conclude = [&](Signature signature, const std::string& because) {
    if (signature.cause == Cause::Collisions && !signature.keys)
      signature.keys = specOf(action.style).type;
    return Blame{signature, statement,
                 "At n = " + grouped(observation.n) + " the time goes to `" + statement +
                     "`: " + because + "."};
  };

  const auto& layout = build.lua.abilities().layout;
  const auto rebuilt = layout ? blameRebuilds(observation, *guilty, *layout) : std::nullopt;
  // Other keys can also be fewer or more, so that the table is no longer just full.
  if (guiltyKeys && (!rebuilt || rebuilt->first == Cause::ArrayRead)) {
    const Signature signature =
        signatureOfKeys(candidate.program, *guiltyKeys, build.lua.abilities());
    return conclude(
        signature,
        std::string("with scattered keys in place of its odd ones the program is fast, ") +
            (signature.cause == Cause::GapFill
                 ? "and here a positive integer key costs as much as all those below it"
                 : "so they collide"));
  }
  if (rebuilt) return conclude({rebuilt->first}, rebuilt->second);
  if (verb.shifts && observation.length >= kShortestShift)
    return conclude({Cause::Shift},
                    "it moves every element of a list of up to " + grouped(observation.length));
  if (!verb.part.text.empty() && guilty->partSeconds > kGuiltyShare * guilty->ownSeconds)
    return conclude({verb.part.cause}, std::string(verb.part.meaning));
  const std::string innocent =
      verb.part.text.empty() ? "" : "`" + withKey(verb.part.text, action) + "` alone is fast, and ";
  if (layout)
    return conclude({.cause = Cause::Unknown, .verb = plainKin(action.verb)},
                    innocent + "it seldom or never rebuilds the table");
  if (const auto model = firstMatch(candidate, build.rules, Cost::Work, {}))
    return conclude({model->cause},
                    innocent +
                        "its allocations cannot be seen, so the cause is named after a model");
  return conclude({.cause = Cause::Unknown, .verb = plainKin(action.verb)},
                  innocent + "its allocations cannot be seen");
}

} // namespace luaadv::real
