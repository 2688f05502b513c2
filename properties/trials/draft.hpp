#pragma once

#include "properties/trials/state.hpp"

namespace luaadv::properties {

/// Builds the steps of one command. Each function without arguments is one kind of command.
struct Draft {
  const Swarm& swarm;
  const TrialState& state; ///< Before any of `steps`.
  Random& random;
  Steps steps;

  // draft_keys.cpp: writes and reads.
  void setKey();
  void setRun();
  void overwrite();
  void deleteLive();
  void deleteAny();
  void deleteRun();
  void revive();
  /// Uses up free nodes, so that the table rehashes without growing.
  void scratchKeys();
  void getKey();
  void traverse();
  void audit();
  /// Adds a key whose home the model knows to be taken.
  void collide();
  /// Fills the hash part to its last node, and adds one key more.
  void rehash();
  /// Writes near a border, where `#` keeps its hint.
  void moveTheEnd();
  /// Fills the array part, often to about a power of two, makes holes in it, and moves that hint.
  void shapeTheArray();
  /// Appends to a short list until it meets a key that waits just past the array part.
  void closeAGap();
  /// Lets `#` stop at holes in a list that has no hash part, fills them, and takes it again.
  void mendHoles();
  void churn();
  void writeBadKey();
  void takeLength();
  void chase();
  void resume();
  void stray();
  void callMethod();

  // draft_library.cpp: constructors, the table library and metatables.
  void start();
  void startAgain();
  void clear();
  void useAsList();
  void move();
  void call(step::Function function);
  void sort();
  void misuse();
  void handle();
  void govern();
  void callMetamethods();

  // draft_memory.cpp: the collector and the allocator.
  void setCollector();
  void collect();
  /// Gives new objects to a table that the collector has passed, and lets it go on.
  void writeBehindTheCollector();
  /// The same for long enough to meet a collector that comes to the table last.
  void writeThroughACycle();
  void age();
  void chainEphemerons();
  void turnOver();
  void crowd();
  void reviveAnObject();
  void watchALifetime();
  void release();
  void starve();

  void add(Step step) { steps.push_back(std::move(step)); }
  void write(const Keys& keys, Datum value);
  void write(Datum key, Datum value) { write(Keys::only(key), value); }
  int between(std::int64_t low, std::int64_t high) {
    return static_cast<int>(random.between(low, high));
  }
  template <class Enum>
  Enum anyOf(Enum last) {
    return properties::anyOf(last, random);
  }
  /// A live key if one is found quickly, and otherwise any.
  Datum liveKey();
  /// Keys that are absent, if such are found quickly.
  Keys absentKeys();
  step::Start drawStart();
};

} // namespace luaadv::properties
