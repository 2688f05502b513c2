#include "adversary/model/smt/solver.hpp"

#include "adversary/support/format.hpp"

#include <z3.h>

#include <array>
#include <condition_variable>
#include <csignal>
#include <mutex>
#include <sstream>
#include <thread>

namespace luaadv {
namespace {

/// Reads `true`, `3`, `3.0`, `(- 3)` or `(/ 1.0 3.0)`, whose parentheses are already blanks.
Rational readValue(std::istream& words) {
  std::string word;
  words >> word;
  if (word == "true" || word == "false") return {word == "true" ? 1 : 0};
  if (word != "-" && word != "/") return {std::stoll(word)};
  const Rational first = readValue(words);
  return word == "-" ? Rational{-first.numerator, first.denominator}
                     : Rational{first.numerator, readValue(words).numerator};
}

} // namespace

/// One Z3 context, interrupted when the budget expires.
class Solver::Context {
public:
  explicit Context(const Budget& budget) {
    Z3_config config = Z3_mk_config();
    context_ = Z3_mk_context(config);
    Z3_del_config(config);
    Z3_set_error_handler(context_, nullptr);
    watchdog_ = std::jthread([this, &budget](const std::stop_token& stop) {
      std::mutex mutex;
      std::unique_lock lock(mutex);
      std::condition_variable_any sleeper;
      while (!sleeper.wait_for(lock, stop, std::chrono::milliseconds(20),
                               [&] { return stop.stop_requested(); }))
        if (budget.expired()) Z3_interrupt(context_);
    });
  }
  ~Context() {
    watchdog_ = std::jthread();
    Z3_del_context(context_);
  }
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  std::string evaluate(const std::string& commands) {
    return Z3_eval_smtlib2_string(context_, commands.c_str());
  }

  /// Z3's text interface lacks objectives, so this goes through its optimizer.
  Solution optimize(const std::string& commands, const std::vector<std::string>& wanted) {
    Z3_optimize optimizer = Z3_mk_optimize(context_);
    Z3_optimize_inc_ref(context_, optimizer);
    Z3_optimize_from_string(context_, optimizer, commands.c_str());
    const bool read = Z3_get_error_code(context_) == Z3_OK;
    const Z3_lbool answer = read ? Z3_optimize_check(context_, optimizer, 0, nullptr) : Z3_L_UNDEF;
    Solution solution{answer == Z3_L_FALSE ? Answer::Unsat : Answer::Timeout, {}};
    if (answer == Z3_L_TRUE)
      solution = {Answer::Sat, realsIn(Z3_optimize_get_model(context_, optimizer), wanted)};
    Z3_optimize_dec_ref(context_, optimizer);
    return solution;
  }

private:
  std::map<std::string, Rational> realsIn(Z3_model model, const std::vector<std::string>& names) {
    std::map<std::string, Rational> values;
    if (model == nullptr) return values;
    Z3_model_inc_ref(context_, model);
    for (const std::string& name : names) {
      Z3_ast value = Z3_mk_const(context_, Z3_mk_string_symbol(context_, name.c_str()),
                                 Z3_mk_real_sort(context_));
      Rational exact;
      if (Z3_model_eval(context_, model, value, true, &value) &&
          Z3_get_numeral_rational_int64(context_, value, &exact.numerator, &exact.denominator))
        values[name] = exact;
    }
    Z3_model_dec_ref(context_, model);
    return values;
  }

  Z3_context context_ = nullptr;
  std::jthread watchdog_;
};

std::string Rational::decimalText() const {
  constexpr std::int64_t kThousandths = 1000;
  if (numerator < 0 || kThousandths % denominator != 0) return text();
  const std::int64_t rest = numerator % denominator * (kThousandths / denominator);
  const std::string digits = std::to_string(kThousandths + rest).substr(1);
  return grouped(static_cast<std::uint64_t>(numerator / denominator)) +
         (rest == 0 ? "" : "." + digits.substr(0, digits.find_last_not_of('0') + 1));
}

Formula smtNumber(std::int64_t number) {
  return number < 0 ? "(- " + std::to_string(-number) + ")" : std::to_string(number);
}

Formula smt(const std::string& op, const std::vector<Formula>& arguments) {
  if (op == "and" || op == "or" || op == "+") {
    if (arguments.size() == 1) return arguments[0];
    if (arguments.empty() && op == "+") return "0";
    if (arguments.empty()) return op == "and" ? "true" : "false";
  }
  Formula formula = "(" + op;
  for (const Formula& argument : arguments) formula += " " + argument;
  return formula + ")";
}

Formula Script::declare(const std::string& name, const char* sort) {
  text_ += "(declare-const " + name + " " + sort + ")\n";
  return name;
}

Formula Script::define(const std::string& name, const Formula& value, const char* sort) {
  require(smt("=", {declare(name, sort), value}));
  return name;
}

Solver::Solver(Budget budget) : budget_(std::move(budget)) {}
Solver::~Solver() = default;

Solution Solver::solve(const std::string& name, const Script& script,
                       const std::vector<std::string>& wanted) {
  Context fresh(budget_);
  Solution solution = check(fresh, script.text(), wanted);
  constexpr std::array kAnswers = {"sat", "unsat", "nothing in time"};
  queries_.push_back({name, std::string("; Z3 answered ") +
                                kAnswers.at(static_cast<std::size_t>(solution.answer)) +
                                ".\n(set-logic ALL)\n" + script.text() + "(check-sat)\n"});
  return solution;
}

Solution Solver::solveSmall(const Script& script, const std::vector<std::string>& wanted) {
  const std::string scope = shared_ ? "(pop 1)(push 1)\n" : "(push 1)\n";
  if (!shared_) shared_ = std::make_unique<Context>(budget_);
  return check(*shared_, scope + script.text(), wanted);
}

Solution Solver::optimize(const Script& script, const std::vector<std::string>& wanted) {
  if (budget_.expired()) return {};
  const Solution solution = Context(budget_).optimize(script.text(), wanted);
  return solution.answer == Answer::Sat && solution.values.size() < wanted.size() ? Solution{}
                                                                                  : solution;
}

Solution Solver::check(Context& context, const std::string& commands,
                       const std::vector<std::string>& wanted) {
  if (budget_.expired()) return {};
  std::string reply = context.evaluate(commands + "(check-sat)\n");
  if (reply == "unsat\n") return {Answer::Unsat, {}};
  if (reply == "sat\n" && !wanted.empty()) {
    std::string request = "(get-value (";
    for (const std::string& variable : wanted) request += " " + variable;
    reply += context.evaluate(request + "))");
  }
  if (!reply.starts_with("sat\n") || reply.find("(error") != reply.npos) {
    if (budget_.expired()) return {};
    // Z3 takes Ctrl-C for itself while it solves, so hand it on.
    reply += context.evaluate("(get-info :reason-unknown)");
    if (reply.find("cancel") == reply.npos && reply.find("interrupt") == reply.npos)
      throw std::runtime_error("Z3 failed: " + reply);
    (void)std::raise(SIGINT);
    return {};
  }
  for (char& c : reply)
    if (c == '(' || c == ')') c = ' ';
  std::istringstream words(reply.substr(4));
  Solution solution{Answer::Sat, {}};
  for (std::string name; words >> name;) solution.values[name] = readValue(words);
  return solution;
}

} // namespace luaadv
