#pragma once

#include "properties/machine/steps.hpp"

#include <functional>
#include <unordered_map>

namespace luaadv {

/// What the manual says that a table holds after some steps: a std::unordered_map, with the
/// weakness and the metamethods that change what a step does to it.
class Reference {
public:
  using Entries = std::unordered_map<Datum, Datum, DatumHash>;
  /// Hears each assignment, with the key as it was written.
  using Listener = std::function<void(Datum key, Datum value)>;

  explicit Reference(const Dialect& dialect) : dialect_(dialect) {}

  /// Whether the dialect has this step, and the manual says what it does here.
  bool allows(const Step& step) const;
  /// The step must be allowed.
  void apply(const Step& step, const Listener& listener = {});

  const Dialect& dialect() const { return dialect_; }
  const Entries& entries() const { return entries_; }
  /// Raw.
  Datum get(Datum key) const;
  /// Whether a collection may have taken this entry, unseen.
  bool isFading(Datum key, Datum value) const;
  std::size_t fading() const;
  /// The length, if the table is sure to be a sequence.
  std::optional<std::int64_t> length() const;

  bool isWeak() const { return weakness_ != step::Weakness::None; }
  bool mayHoldDeadKeys() const { return isWeak() || lostKeys_; }
  bool handles(Event event) const { return event == Event::Index ? indexed_ : swallowing_; }
  /// It has neither weakness nor metamethods.
  bool isPlain() const { return !isWeak() && !indexed_ && !swallowing_; }

private:
  struct Applier;

  Dialect dialect_;
  Entries entries_;
  step::Weakness weakness_ = step::Weakness::None;
  bool indexed_ = false;    ///< Its __index answers for absent keys.
  bool swallowing_ = false; ///< Its __newindex drops writes to absent keys.
  bool lostKeys_ = false;   ///< A key that is no number was given nil.
  std::int64_t freshKeys_ = 0;
  /// So many distinct positive keys are 1 to n just if their sum is that of 1 to n.
  std::int64_t positiveKeys_ = 0;
  __int128_t positiveSum_ = 0;
};

} // namespace luaadv
