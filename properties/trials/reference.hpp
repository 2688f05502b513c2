#pragma once

#include "properties/trials/steps.hpp"

#include <functional>
#include <unordered_map>

namespace luaadv::properties {

/// What the manual says that a table holds after some steps: a std::unordered_map, with the
/// weakness and the metamethods that change what a step does to it, and a second table to which
/// they may lead.
class Reference {
public:
  using Entries = std::unordered_map<Datum, Datum, DatumHash>;
  /// Is called for each assignment, with the key as it was written.
  using Listener = std::function<void(Datum key, Datum value)>;

  /// The longest list that one call may pass over. It keeps a step cheap, and does not fit a byte.
  static constexpr std::int64_t kLongestList = 600;

  explicit Reference(const Dialect& dialect) : dialect_(dialect) {}

  /// Whether the dialect has this step, and the manual says what it does here.
  bool allows(const Step& step) const;
  /// The step must be allowed.
  void apply(const Step& step, const Listener& listener = {});

  const Dialect& dialect() const { return dialect_; }
  const Entries& entries() const { return entries_; }
  const Entries& entriesBehind() const { return behind_; }
  Datum get(Datum key, step::Route route = step::Route::Raw) const;
  step::Route routeOfTheLibrary() const {
    return dialect_.modernLibrary ? step::Route::Index : step::Route::Raw;
  }
  /// The traits of all the steps so far.
  const Traits& traits() const { return traits_; }
  /// Whether a collection may have taken this entry, unseen.
  bool isFading(Datum key, Datum value) const;
  std::size_t fading() const;
  /// The length, if the table is sure to be a sequence.
  std::optional<std::int64_t> length() const;
  /// The same for what `#` gives, which may be a handler's.
  std::optional<std::int64_t> operatorLength() const {
    return handles(Event::Length) ? handledLength_ : length();
  }

  bool isWeak() const { return weakness_ != step::Weakness::None; }
  bool mayHoldDeadKeys() const { return isWeak() || lostKeys_; }
  step::Handler handler(Event event) const { return handlers_[static_cast<std::size_t>(event)]; }
  bool handles(Event event) const { return handler(event) != step::Handler::None; }
  /// It has neither weakness nor metamethods.
  bool isPlain() const { return !isWeak() && handlers_ == Handlers{}; }

private:
  struct Applier;
  using Handlers = std::array<step::Handler, kEventNames.size()>;

  Dialect dialect_;
  Traits traits_;
  Entries entries_;
  Entries behind_;
  step::Weakness weakness_ = step::Weakness::None;
  Handlers handlers_{};
  std::int64_t handledLength_ = 0;
  bool lostKeys_ = false; ///< A key that is no number was given nil.
  bool isKnown_ = true;   ///< No unknown function has had the table.
  std::int64_t freshKeys_ = 0;
  /// So many distinct positive keys are 1 to n just if their sum is that of 1 to n.
  std::int64_t positiveKeys_ = 0;
  __int128_t positiveSum_ = 0;
};

} // namespace luaadv::properties
