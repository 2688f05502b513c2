// The moves of the greedy search.
#pragma once

#include "adversary/model/problem/realize.hpp"

namespace luaadv::model {

/// How many ways of choosing keys that stay in the hash part to try.
enum class Variety : std::uint8_t { Few, All };

/// Calls `visit` with each large move from `table`: the operations up to and including the next
/// rehash. A move picks the array size that the rehash should reach, how many keys it should take
/// out of the hash part, where the other keys lie, and what is deleted just before.
void forEachMove(const Problem& problem, const KeySupply& supply, const CountTable& table,
                 Variety variety, const std::function<void(const Plan&)>& visit);

/// The move that gives `from` the keys of `goal`, and rehashes on one last operation like `ending`.
Plan moveTowards(const Problem& problem, const KeySupply& supply, const CountTable& from,
                 Census goal, Batch ending);

/// With this many keys in `range`, and all lower keys present, one more key makes the array part
/// grow over it.
std::uint32_t keysToPrime(const Rules& rules, Range range);

} // namespace luaadv::model
