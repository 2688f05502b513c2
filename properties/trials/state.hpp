#pragma once

#include "properties/situations.hpp"
#include "properties/trials/reference.hpp"
#include "properties/trials/swarm.hpp"

namespace luaadv::properties {

/// What is known of the table while a trial is drawn, so that the next command can aim.
struct TrialState {
  explicit TrialState(const Dialect& dialect) : reference(dialect), model(dialect.rules) {}

  /// Takes the step if the reference allows it, and says so.
  bool take(const Step& step);

  Reference reference;
  Table model;               ///< It knows which keys collide, and when a rehash is due.
  bool modelIsExact = true;  ///< Nothing that the model lacks has shaped this table.
  std::vector<Keys> written; ///< The keys written into this table, the latest last.
  Datum removed;             ///< The latest key that lost its value.
  std::uint64_t assignments = 0;
  Situations situations; ///< Counted only while the model is exact.
  Pairs pairs;           ///< Each way that a step took, with each state that it met.

private:
  TableStates states() const;

  bool shapeIsKnown_ = true; ///< Only writes made it. The hashes of its keys do not matter here.
  bool hasDeletedKey_ = false;
  bool lengthMetAHole_ = false; ///< When it was last taken.
  bool isOld_ = false;
  bool hasYoungValue_ = false; ///< Since it is old.
};

} // namespace luaadv::properties
