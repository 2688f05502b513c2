#pragma once

#include "adversary/real/verify/script.hpp"
#include "properties/machine/reference.hpp"

namespace luaadv {

/// Lehmer's generator, with products that every kind of number holds.
inline const std::string kNextRandom = "x = x * 75 % 65537";

/// Writes steps as statements on a table `t`. A helper is declared only if a step uses it.
class StepWriter {
public:
  StepWriter(const Offer& offer, Variation variation)
      : offer_(offer), terms_(offer, variation), reference_(offer.dialect),
        script_{.variation = variation} {}

  /// False if the text is long enough.
  bool write(const Step& step);
  TrialScript finish() &&;

  // write_keys.cpp
  void operator()(const step::Start& start);
  void operator()(const step::Write& write);
  void operator()(const step::Read& read);
  void operator()(const step::BadWrite& write);
  void operator()(step::Length length);
  void operator()(const step::Plug& plug);
  void operator()(const step::Walk& walk);
  void operator()(const step::Resume& resume);
  void operator()(step::Stray);
  void operator()(step::Method method);
  void operator()(const step::Churn& churn);
  void operator()(const step::Chase& chase);
  // write_library.cpp
  void operator()(const step::ListEdit& edit);
  void operator()(step::Whole call);
  void operator()(const step::Unpack& unpack);
  void operator()(const step::Move& move);
  void operator()(const step::Handle& handle);
  void operator()(const step::Govern& govern);
  // write_memory.cpp
  void operator()(step::Collect how);
  void operator()(step::Mode mode);
  void operator()(step::Litter);
  void operator()(const step::WitnessedWrite& write);
  void operator()(const step::WitnessedStart& start);
  void operator()(const step::Turnover& turnover);
  void operator()(const step::Crowd& crowd);
  void operator()(const step::Starve& starve);
  void operator()(const step::StarveStart& starve);
  void operator()(const step::Chain& chain);
  void operator()(const step::Release& release);
  void operator()(const step::ReleaseStart& release);

private:
  using Lines = std::vector<std::string>;

  /// What the lines so far expect to be declared above them.
  struct Needs {
    bool border = false;
    bool largestBorder = false;
    bool external = false;
    bool tableNew = false;
    bool rawGetI = false;
    bool rawSetI = false;
    bool getField = false;
    bool setField = false;
    bool one = false;
    bool starved = false;
    bool coroutine = false;
  };

  void line(const std::string& statement);
  /// `header do statements end`, on one line if it fits.
  void loop(const std::string& header, const Lines& statements, const std::string& end = "end");
  void forTurns(const Keys& keys, const Lines& statements);
  /// The lines from here to the end of the step declare locals.
  void openBlock();
  void closeBlock();
  void addPace(Lines& statements, step::Pace pace, std::uint64_t turns,
               const std::string& table = "t");
  std::string maker(const step::Start& start);
  std::string slot(const std::string& key, const Keys& keys, step::Route route);
  std::string assignment(const std::string& key, const std::string& value, const Keys& keys,
                         step::Route route);
  std::string seedOf(int seed) const;
  void readRange(const Keys& keys, Datum value, step::Route route);
  void settleMode();
  void expectMemoryBack(int times, const std::string& statement);
  std::string starvedCall(step::Refusal refusal, const std::string& arguments);
  Lines helpers() const;

  const Offer& offer_;
  Terms terms_;
  Reference reference_; ///< As it is before the step.
  TrialScript script_;
  Lines lines_;
  std::size_t bytes_ = 0;
  std::optional<std::size_t> blockStart_;
  Lines afterBlock_; ///< What tidies up after the step, if another follows.
  Needs needs_;
  bool hasTable_ = false;
  bool hasMetatable_ = false;
  std::optional<step::Mode> mode_;
};

} // namespace luaadv
