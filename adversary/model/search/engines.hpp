// The engines of `search`, which look for the costliest sequence of exactly n operations. To read
// one, start with greedy.cpp or z3_inserts.cpp.
#pragma once

#include "adversary/model/problem/problem.hpp"
#include "adversary/model/search/tuning.hpp"

namespace luaadv::model {

enum class Engine : std::uint8_t { Auto, Greedy, Z3, Exhaustive, Random };
inline constexpr std::array<std::string_view, 5> kEngineNames = {"auto", "greedy", "z3",
                                                                 "exhaustive", "random"};

/// Why `engine` cannot take this problem, if it cannot.
std::optional<std::string> refusal(Engine engine, const Problem& problem);

/// Runs an engine. Throws InputError if it refuses the problem.
SearchResult search(Engine engine, const Problem& problem, const Budget& budget);

/// A beam search over counts, ever wider up to `widestBeam`. An evaluation is one move.
SearchResult greedySearch(const Problem& problem, const Budget& budget,
                          std::size_t widestBeam = kWidestBeam);
/// Greedy search for `probes`, on the full table. An evaluation is one operation.
SearchResult collisionSearch(const Problem& problem, const Budget& budget);
/// Dynamic programming over every reachable count table. An evaluation is one state.
SearchResult exhaustiveSearch(const Problem& problem, const Budget& budget);
/// Improves on `best`, which may be empty, until Z3 shows that nothing costs more.
SearchResult z3InsertSearch(const Problem& problem, const Budget& budget, SearchResult best);
SearchResult z3ChurnSearch(const Problem& problem, const Budget& budget, SearchResult best);
/// For churn of any length: Z3 finds a turn, and the sequence builds its table and then repeats it.
/// An evaluation is one question to Z3.
SearchResult z3TurnSearch(const Problem& problem, const Budget& budget);
/// The best of uniformly random sequences. An evaluation is one sequence.
SearchResult randomSearch(const Problem& problem, const Budget& budget);

} // namespace luaadv::model
