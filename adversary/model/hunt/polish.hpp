#pragma once

#include "adversary/model/hunt/judge.hpp"

namespace luaadv::model {

enum class Finder : std::uint8_t { Breeder, Z3 };

/// A program that has been judged, and may become a finding.
struct Suspect {
  Program program;
  Judgement judgement;
  Finder finder = Finder::Breeder;
};

/// Shrinks a program to the simplest one found with the same growth and cause, then tunes its
/// constants for cost. Returns every stage on the way, the simplest last.
std::vector<Suspect> polish(Suspect suspect, const Judge& judge, const Budget& budget);

} // namespace luaadv::model
