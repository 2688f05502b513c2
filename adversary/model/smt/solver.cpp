#include "adversary/model/smt/solver.hpp"

#include <utility>
#include <z3.h>

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <thread>

namespace luaadv::model {

/// Holds a reference to one of the objects that Z3 counts.
template <class Object, auto Keep, auto Release>
class Held {
public:
  Held(Z3_context context, Object object) : context_(context), object_(object) {
    if (object_ == nullptr) throw std::runtime_error("Z3 failed to make an object");
    Keep(context_, object_);
  }
  ~Held() { Release(context_, object_); }
  Held(const Held&) = delete;
  Held& operator=(const Held&) = delete;
  operator Object() const { return object_; }

private:
  Z3_context context_;
  Object object_;
};
using HeldSolver = Held<Z3_solver, Z3_solver_inc_ref, Z3_solver_dec_ref>;
using HeldOptimizer = Held<Z3_optimize, Z3_optimize_inc_ref, Z3_optimize_dec_ref>;
using HeldTactic = Held<Z3_tactic, Z3_tactic_inc_ref, Z3_tactic_dec_ref>;
using HeldModel = Held<Z3_model, Z3_model_inc_ref, Z3_model_dec_ref>;
using HeldParams = Held<Z3_params, Z3_params_inc_ref, Z3_params_dec_ref>;
using HeldTerms = Held<Z3_ast_vector, Z3_ast_vector_inc_ref, Z3_ast_vector_dec_ref>;

/// Of Z3's solvers for arithmetic, this one is the faster on nearly all of our formulas.
constexpr unsigned kOlderSimplex = 2;
/// How long Z3 may go on past the end of the budget.
constexpr std::chrono::milliseconds kWatchdogPeriod{10};

/// One Z3 context, interrupted when the budget expires.
class Solver::Context {
public:
  explicit Context(Budget budget) : budget_(std::move(budget)) {
    Z3_config config = Z3_mk_config();
    z3_ = Z3_mk_context(config);
    Z3_del_config(config);
    Z3_set_error_handler(z3_, nullptr);
    settings_.emplace(z3_, Z3_mk_params(z3_));
    // Else Z3 takes Ctrl-C for itself while it solves, and the program never hears of it.
    Z3_params_set_bool(z3_, *settings_, Z3_mk_string_symbol(z3_, "ctrl_c"), false);
    scratch_.emplace(z3_, Z3_mk_simple_solver(z3_));
    configure(*scratch_);
    watchdog_ = std::jthread([this](const std::stop_token& stop) {
      std::mutex mutex;
      std::unique_lock lock(mutex);
      std::condition_variable_any sleeper;
      while (!sleeper.wait_for(lock, stop, kWatchdogPeriod, [&] { return stop.stop_requested(); }))
        if (budget_.expired()) Z3_interrupt(z3_);
    });
  }
  ~Context() {
    watchdog_ = std::jthread();
    scratch_.reset();
    settings_.reset();
    Z3_del_context(z3_);
  }
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  const Budget& budget() const { return budget_; }
  Z3_context z3() const { return z3_; }
  /// One solver for all the single questions, since making one takes longer than most of them.
  Z3_solver scratch() const { return *scratch_; }
  void configure(Z3_solver solver) const {
    Z3_solver_set_params(z3_, solver, *settings_);
    set(solver, "arith.solver", kOlderSimplex);
  }

  void add(Z3_solver solver, const Script& script, const std::string& conditions) const {
    forEachParsed(script, conditions, [&](Z3_ast term) { Z3_solver_assert(z3_, solver, term); });
  }

  /// Checks `solver` with `conditions` added, and then takes them away again.
  std::optional<Solution> check(Z3_solver solver, const Script& script,
                                const std::string& conditions, bool withValues,
                                unsigned effort = 0) const {
    throwIfOver();
    Z3_solver_push(z3_, solver);
    add(solver, script, conditions);
    std::optional<Solution> solution;
    if (effort > 0) set(solver, "rlimit", effort);
    const Z3_lbool answer = Z3_solver_check(z3_, solver);
    throwIfFailed();
    if (effort > 0) set(solver, "rlimit", 0);
    if ((effort == 0 || answer != Z3_L_UNDEF) && decided(answer))
      solution = withValues ? valuesIn(Z3_solver_get_model(z3_, solver), script) : Solution({});
    Z3_solver_pop(z3_, solver, 1);
    return solution;
  }

  std::optional<Solution> checkAsAWhole(const Script& script) const {
    throwIfOver();
    const HeldTactic simplify(z3_, Z3_mk_tactic(z3_, "solve-eqs"));
    const HeldTactic search(z3_, Z3_mk_tactic(z3_, "smt"));
    const HeldTactic both(z3_, Z3_tactic_and_then(z3_, simplify, search));
    const HeldSolver solver(z3_, Z3_mk_solver_from_tactic(z3_, both));
    configure(solver);
    set(solver, "relevancy", 0); // Nearly every atom of such a question matters.
    add(solver, script, script.conditions());
    if (!decided(Z3_solver_check(z3_, solver))) return std::nullopt;
    return valuesIn(Z3_solver_get_model(z3_, solver), script);
  }

  std::optional<Solution> minimize(const Script& script, std::span<const Real> objectives) const {
    throwIfOver();
    const HeldOptimizer optimizer(z3_, Z3_mk_optimize(z3_));
    Z3_optimize_set_params(z3_, optimizer, *settings_);
    throwIfFailed();
    forEachParsed(script, script.conditions(),
                  [&](Z3_ast term) { Z3_optimize_assert(z3_, optimizer, term); });
    for (const Real& objective : objectives)
      Z3_optimize_minimize(z3_, optimizer, termOf({objective.text(), SmtSort::Real}));
    if (!decided(Z3_optimize_check(z3_, optimizer, 0, nullptr))) return std::nullopt;
    return valuesIn(Z3_optimize_get_model(z3_, optimizer), script);
  }

private:
  void set(Z3_solver solver, const char* name, unsigned value) const {
    const HeldParams setting(z3_, Z3_mk_params(z3_));
    Z3_params_set_uint(z3_, setting, Z3_mk_string_symbol(z3_, name), value);
    Z3_solver_set_params(z3_, solver, setting);
  }
  void throwIfOver() const {
    if (budget_.expired()) throw OutOfTime{};
  }
  void throwIfFailed() const {
    const Z3_error_code code = Z3_get_error_code(z3_);
    if (code == Z3_OK) return;
    const std::string message = Z3_get_error_msg(z3_, code);
    throwIfOver();
    throw std::runtime_error("Z3 failed: " + message);
  }
  /// An interrupted call may have dropped a condition, so no answer counts once the time is up.
  bool decided(Z3_lbool answer) const {
    throwIfFailed();
    throwIfOver();
    if (answer == Z3_L_UNDEF) throw std::runtime_error("Z3 gave up on a linear formula");
    return answer == Z3_L_TRUE;
  }

  Z3_func_decl declarationOf(const Script::Variable& variable) const {
    const std::array makers = {Z3_mk_bool_sort, Z3_mk_int_sort, Z3_mk_real_sort};
    return Z3_mk_func_decl(z3_, Z3_mk_string_symbol(z3_, variable.name.c_str()), 0, nullptr,
                           makers.at(static_cast<std::size_t>(variable.sort))(z3_));
  }
  Z3_ast termOf(const Script::Variable& variable) const {
    return Z3_mk_app(z3_, declarationOf(variable), 0, nullptr);
  }

  void forEachParsed(const Script& script, const std::string& conditions,
                     const std::function<void(Z3_ast)>& use) const {
    if (conditions.empty()) return;
    std::vector<Z3_symbol> names;
    std::vector<Z3_func_decl> declarations;
    for (const Script::Variable& variable : script.variables()) {
      declarations.push_back(declarationOf(variable));
      names.push_back(Z3_get_decl_name(z3_, declarations.back()));
    }
    Z3_ast_vector parsed = Z3_parse_smtlib2_string(z3_, conditions.c_str(), 0, nullptr, nullptr,
                                                   static_cast<unsigned>(names.size()),
                                                   names.data(), declarations.data());
    throwIfFailed();
    const HeldTerms terms(z3_, parsed);
    for (unsigned at = 0; at < Z3_ast_vector_size(z3_, terms); ++at) {
      use(Z3_ast_vector_get(z3_, terms, at));
      throwIfFailed();
    }
  }

  Solution valuesIn(Z3_model found, const Script& script) const {
    throwIfFailed();
    const HeldModel model(z3_, found);
    std::map<std::string, Rational> values;
    for (const Script::Variable& variable : script.variables()) {
      Z3_ast value = nullptr;
      Z3_model_eval(z3_, model, termOf(variable), true, &value);
      throwIfFailed();
      if (variable.sort == SmtSort::Bool)
        values[variable.name] = Rational(Z3_get_bool_value(z3_, value) == Z3_L_TRUE ? "1" : "0");
      else
        values[variable.name] = Rational(Z3_get_numeral_string(z3_, value));
    }
    throwIfOver();
    return Solution(std::move(values));
  }

  Budget budget_;
  Z3_context z3_ = nullptr;
  std::optional<HeldParams> settings_;
  std::optional<HeldSolver> scratch_;
  std::jthread watchdog_;
};

Rational Solution::operator[](const Real& term) const {
  return term.value() ? Rational(*term.value(), 1) : values_.at(term.text());
}

std::size_t Solution::chosen(const std::vector<Bool>& options) const {
  return static_cast<std::size_t>(
      std::ranges::find_if(options, [&](const Bool& option) { return (*this)[option]; }) -
      options.begin());
}

Query::Query(std::string fileName, const std::string& claim)
    : name(std::move(fileName)),
      text("; " + claim + "\n; Z3 has shown each check to be unsat.\n(set-logic ALL)\n") {}

void Query::add(const Script& script) {
  text += "(push 1)\n" + script.text() + "(check-sat)\n(pop 1)\n";
}

Solver::Solver(Budget budget) : context_(std::make_unique<Context>(std::move(budget))) {}
Solver::~Solver() = default;

const Budget& Solver::budget() const { return context_->budget(); }

std::optional<Solution> Solver::solve(const Script& script) {
  return context_->check(context_->scratch(), script, script.conditions(), true);
}

std::optional<Solution> Solver::solveHard(const Script& script) {
  return context_->checkAsAWhole(script);
}

bool Solver::satisfiable(const Script& script) {
  return context_->check(context_->scratch(), script, script.conditions(), false).has_value();
}

void Solver::refute(const Script& counterexample, Query& query) {
  if (satisfiable(counterexample)) throw std::logic_error("a proof fails its check: " + query.name);
  query.add(counterexample);
}

std::optional<Solution> Solver::minimize(const Script& script, std::span<const Real> objectives) {
  return context_->minimize(script, objectives);
}

struct Solver::Session::State {
  Context& context;
  const Script& script;
  HeldSolver solver{context.z3(), Z3_mk_simple_solver(context.z3())};
  std::size_t lengthGiven = 0;
};

Solver::Session::Session(Solver& solver, const Script& script)
    : state_(new State{*solver.context_, script}) {
  state_->context.configure(state_->solver);
}
Solver::Session::~Session() = default;

std::optional<Solution> Solver::Session::attempt(const Bool& also, unsigned effort) {
  auto& [context, script, solver, lengthGiven] = *state_;
  const std::string& all = script.conditions();
  context.add(solver, script, all.substr(std::exchange(lengthGiven, all.size())));
  return context.check(solver, script, "(assert " + also.text() + ")", true, effort);
}

} // namespace luaadv::model
