// Writes each step of a trial as Lua, with assertions of the answers that the Reference gives.
#pragma once

#include "adversary/real/verify/script.hpp"
#include "properties/trials/library.hpp"

#include <set>

namespace luaadv::real {

/// Lehmer's generator, with products that every kind of number holds.
inline const std::string kNextRandom = "x = x * 75 % 65537";

std::string forRange(int first, int last, int stride = 1);
/// Takes `i` to another of 1 to `count`, and meets each before it returns.
std::string scatter(int count, int seed);

/// Empty for none.
std::string comparatorTerm(step::Comparator comparator);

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
  void operator()(step::Constants);
  void operator()(step::Method method);
  void operator()(const step::Churn& churn);
  void operator()(const step::Chase& chase);
  // write_library.cpp
  void operator()(const step::ListEdit& edit);
  void operator()(step::Whole call);
  void operator()(const step::Call& call);
  void operator()(step::Misuse misuse);
  // write_metatables.cpp
  void operator()(const step::Handle& handle);
  void operator()(step::Unhandle);
  void operator()(const step::Govern& govern);
  // write_metacalls.cpp
  void operator()(step::Metacall call);
  // write_new_calls.cpp
  void operator()(const step::NewCall& call);
  // write_bulk.cpp
  void operator()(const step::Bulk& bulk);
  void operator()(step::LongString string);
  // write_sorts.cpp
  void operator()(const step::Sorting& sorting);
  void operator()(const step::Disorder& disorder);
  // write_memory.cpp
  void operator()(step::Age);
  void operator()(const step::Aging& aging);
  void operator()(step::HugeKey key);
  void operator()(step::Revival revival);
  void operator()(step::Lifetime lifetime);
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

  /// The functions of api.c.
  enum class ApiFunction : std::uint8_t {
    RawGetIndex,
    RawSetIndex,
    GetIndex,
    SetIndex,
    GetField,
    SetField,
    GetKey,
    SetKey,
    GetPointer,
    SetPointer,
    Next,
    Length,
    RawLength,
    Create,
    Userdata
  };
  /// What the lines so far expect to be declared above them.
  struct Needs {
    bool border = false;
    bool largestBorder = false;
    bool external = false;
    bool tableNew = false;
    bool behind = false;
    bool chain = false;
    bool inC = false;
    bool busy = false;
    bool results = false;
    bool spy = false;
    bool whole = false;
    bool age = false;
    bool one = false;
    bool starved = false;
    bool coroutine = false;
    std::set<ApiFunction> api;
  };
  struct CallText {
    std::string function;
    std::string arguments;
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
  /// Its name in the script.
  std::string api(ApiFunction function);
  static ApiFunction apiNamed(std::string_view name);
  /// The one that reads by this route, if it is one of the C API. The next one writes.
  static std::optional<ApiFunction> apiGetterOf(step::Route route);
  /// The name of the second table, to which metamethods lead. It is declared on first use.
  std::string behind();
  std::string unpackName() const { return offer_.unpackIsGlobal ? "unpack" : "table.unpack"; }
  std::string maker(const step::Start& start);
  static std::string weakened(const std::string& table, step::Weakness weakness);
  /// A round may have changed a name, so that it is no identifier.
  step::Route usable(step::Route route) const;
  std::string external(const std::string& key, const Keys& keys);
  std::string slot(const std::string& key, const Keys& keys, step::Route route);
  std::string assignment(const std::string& key, const std::string& value, const Keys& keys,
                         step::Route route);
  std::string seedOf(int seed) const;
  void readRange(const Keys& keys, Datum value, step::Route route);
  void walkBehind();
  void countWithIpairs(std::int64_t length);
  std::string standInFor(const step::Call& call);
  CallText textOf(const step::Call& call, const std::string& list);
  void expectItems(const step::Call& call, const CallResult& outcome, const std::string& made);
  std::string handlerTerm(const step::Handle& handle);
  std::string calleeTerm(const std::string& function, step::Callee callee);
  void checkEquality(const std::string& governed, const std::string& free, bool on);
  void construct(const step::Bulk& bulk);
  void fill(const step::Bulk& bulk, const std::string& key);
  void edit(const step::Bulk& bulk, const std::string& key);
  void probe(const step::Bulk& bulk, const std::string& key);
  void callTheLibraryAtTheEnd(const step::Bulk& bulk, int length);
  void check(const step::Bulk& bulk, const std::string& key);
  void checkFalses(std::optional<int> length, int held);
  std::string elementOfRank(const step::Sorting& sorting);
  void sortAgainstAnAdversary(int count);
  std::string argumentTerm(const step::NewCall& call, std::size_t position);
  void settleMode();
  void expectMemoryBack(int times, const std::string& statement);
  std::string starvedCall(step::Refusal refusal, const std::string& arguments);
  Lines helpers() const;
  static Lines spyHelpers();
  static Lines wholenessHelpers();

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
  bool hasConstants_ = false;
  bool hasMetatable_ = false;
  bool hasBehind_ = false;
  bool isOld_ = false;
  bool hasYoungMetatable_ = false;
  std::optional<step::Mode> mode_;
};

} // namespace luaadv::real
