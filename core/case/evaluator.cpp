#include "core/case/evaluator.hpp"

#include "core/case/language.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv {
namespace {

struct StopRequested {};

class Evaluator {
public:
  Evaluator(const Case& program, const RunOptions& options, Run& run)
      : program_(program), options_(options), run_(run),
        language_(specOf(run.table.rules().language)),
        onlyDoubles_(run.table.rules().onlyDoubles()), variables_(program.changesInLoop.size()),
        constants_(program.constants) {
    for (Value& value : constants_)
      value = value.kind == Kind::String ? run.strings.intern(program.strings[value.bits])
                                         : inDialect(value);
    if (onlyDoubles_)
      for (const auto& [index, whole] : program.wrappedConstants)
        constants_[index] = Value::real(whole);
  }

  void run() {
    try {
      block(0, static_cast<std::uint32_t>(program_.statements.size()));
      if (run_.strings.bytes() > kMaxPoolBytes) collectStrings();
    } catch (const InputError& error) {
      throw CaseError(program_.file, place_, error.what());
    } catch (const StopRequested&) {
      run_.finished = false;
    }
  }

private:
  using Form = Expression::Form;

  Value inDialect(Value value) const {
    return onlyDoubles_ && value.kind == Kind::Integer ? Value::real(value.asDouble()) : value;
  }

  [[noreturn]] void tooManySteps() const {
    throw InputError("the case would pass the limit of " + std::to_string(options_.maxSteps) +
                     " steps");
  }
  void step(std::uint64_t count = 1) {
    steps_ += count;
    if (steps_ > options_.maxSteps) tooManySteps();
  }

  static std::string typeName(Value value) {
    if (value.isNil()) return "a nil value";
    return value.kind == Kind::Boolean ? "a boolean value" : "a string value";
  }

  Value numberFrom(Value value, Operator op) {
    if (value.isNumber()) return value;
    if (value.kind == Kind::String && (language_.bitsOfStrings || !isBitwise(op))) {
      const std::string_view text = run_.strings.text(value);
      step(text.size());
      if (const auto number = onlyDoubles_ ? parseDouble(text) : parseNumber(text))
        return language_.stringsBecomeFloats && !isBitwise(op) ? Value::real(number->asDouble())
                                                               : *number;
    }
    throw InputError("attempt to perform arithmetic on " + typeName(value));
  }

  /// Whether Lua's compiler works it out.
  bool isConstant(const Expression& node) const {
    const auto& all = program_.expressions;
    if (node.form == Form::Binary)
      return isConstant(all[node.first]) && isConstant(all[node.second]);
    if (node.form == Form::Negate) return isConstant(all[node.first]);
    return node.form == Form::Constant && constants_[node.first].isNumber();
  }

  Value noteZero(Value result, const Expression& node) {
    if (language_.mergesZeros && result == Value::real(-0.0) && isConstant(node))
      zerosMerged_ = true;
    return result;
  }

  /// For a use in which the sign of a zero shows.
  Value withSureSign(Value number) const {
    if (zerosMerged_ && number.asDouble() == 0)
      throw InputError(std::string(language_.name) +
                       " takes the constants 0 and -0 for one another");
    return number;
  }

  Value concatenate(Value left, Value right) {
    scratch_.clear();
    for (const Value part : {left, right}) {
      if (part.kind == Kind::String)
        scratch_ += run_.strings.text(part);
      else if (part.isNumber())
        scratch_ += numberTextIn(language_, withSureSign(part), onlyDoubles_);
      else
        throw InputError("attempt to concatenate " + typeName(part));
    }
    if (scratch_.size() > kMaxStringBytes)
      throw InputError("past the string length limit of 1 MiB");
    step(scratch_.size() / 16);
    const Value made = run_.strings.intern(scratch_);
    if (run_.strings.bytes() > 2 * kMaxPoolBytes) tooManyStrings();
    return made;
  }

  [[noreturn]] static void tooManyStrings() {
    throw InputError("the strings pass the memory limit of " + std::to_string(kMaxPoolBytes >> 20) +
                     " MiB");
  }

  Value sizeArgument(const Expression& node) {
    const Value size = options_.n ? inDialect(Value::integer(*options_.n)) : evaluate(node.first);
    if (size.isNumber()) run_.n = exactInteger(size.asDouble());
    return size;
  }

  Value evaluate(std::uint32_t index) {
    const Expression& node = program_.expressions[index];
    if (node.form == Form::Constant) return constants_[node.first];
    if (node.form == Form::Variable) return variables_[node.first];
    return compute(node);
  }

  Value compute(const Expression& node) {
    if (node.form == Form::Size) return sizeArgument(node);
    const Value left = evaluate(node.first);
    const Value right = node.form == Form::Binary ? evaluate(node.second) : Value::nil();
    place_ = node.place;
    step();
    if (node.form == Form::Read) {
      const Value found = run_.table.get(left);
      report(Operation::read(left), false);
      return found;
    }
    if (node.form == Form::Negate) {
      const Value number = numberFrom(left, Operator::Subtract);
      return number.kind == Kind::Integer ? Value{Kind::Integer, -number.bits}
                                          : noteZero(Value::real(-number.asDouble()), node);
    }
    if (node.op == Operator::Concatenate) return concatenate(left, right);
    const Value x = numberFrom(left, node.op);
    const Value y = numberFrom(right, node.op);
    if (x.kind == Kind::Integer && y.kind == Kind::Integer && node.op != Operator::Power)
      return arithmetic(node.op, x, y);
    if (language_.subtractsByAdding && node.op == Operator::Subtract &&
        right == Value::integer(0) && isConstant(program_.expressions[node.second]))
      return arithmetic(Operator::Add, x, y);
    if (node.op == Operator::Divide) withSureSign(y);
    if (node.op == Operator::Power) withSureSign(x);
    return noteZero(inDialect(arithmeticIn(language_, node.op, x, y)), node);
  }

  void report(const Operation& operation, bool rehashed) {
    const Table& table = run_.table;
    if (options_.onOperation) options_.onOperation(operation, table);
    if (rehashed && options_.onRehash) options_.onRehash(table);
    if ((rehashed || table.costs().ops % 4096 == 0) && options_.shouldStop &&
        options_.shouldStop(table))
      throw StopRequested{};
  }

  /// Runs between statements, when no temporary holds a string.
  void collectStrings() {
    StringPool& strings = run_.strings;
    const Sizes sizes = run_.table.sizes();
    if (!options_.onOperation) {
      for (const Value value : variables_) strings.mark(value);
      for (const Value value : constants_) strings.mark(value);
      for (const Node& node : run_.table.hashPart().nodes()) strings.mark(node.key());
      run_.table.forEach([&](Value, Value value) { strings.mark(value); });
      strings.sweep();
    }
    if (strings.bytes() > kMaxPoolBytes) tooManyStrings();
    const std::size_t roots =
        std::size_t{sizes.array} + sizes.hash + constants_.size() + variables_.size();
    // Collecting at each string just below the limit would take quadratic time.
    collectAt_ = std::min(3 * strings.bytes() + 8 * roots + kFirstCollection,
                          std::max(kMaxPoolBytes, strings.bytes() + kMaxPoolBytes / 32));
  }

  bool isLoopInvariant(std::uint32_t index) const {
    const Expression& node = program_.expressions[index];
    switch (node.form) {
    case Form::Constant: return true;
    case Form::Variable: return !program_.changesInLoop[node.first];
    case Form::Read: return false;
    case Form::Binary: return isLoopInvariant(node.first) && isLoopInvariant(node.second);
    default: return isLoopInvariant(node.first);
    }
  }

  double operatorsIn(std::uint32_t index) const {
    const Expression& node = program_.expressions[index];
    if (node.form == Form::Binary) return 1 + operatorsIn(node.first) + operatorsIn(node.second);
    return node.form == Form::Read || node.form == Form::Negate ? 1 + operatorsIn(node.first) : 0;
  }

  double leastStepsPerTurn(std::uint32_t loopPosition) const {
    double steps = 1;
    for (std::uint32_t at = loopPosition + 1; at < program_.statements[loopPosition].end;) {
      const Statement& statement = program_.statements[at];
      steps += 1 + operatorsIn(statement.value);
      if (statement.form == Statement::Form::Store) steps += operatorsIn(statement.target);
      at = statement.form == Statement::Form::Loop ? statement.end : at + 1;
    }
    return steps;
  }

  /// Refuses a hopeless loop before its first turn. A loop with invariant bounds is as long each
  /// time, so its turns multiply with those that the loops around it are sure to make.
  double admitLoop(std::uint32_t position, double turns) const {
    const Statement& head = program_.statements[position];
    const bool invariant =
        isLoopInvariant(head.value) && isLoopInvariant(head.limit) && isLoopInvariant(head.step);
    const double sureTurns = invariant ? turns * sureTurns_ : turns;
    if (turns > 8 &&
        sureTurns * leastStepsPerTurn(position) > static_cast<double>(options_.maxSteps))
      tooManySteps();
    return sureTurns;
  }

  /// The turns after the first, or nothing if the loop is skipped.
  static std::optional<std::uint64_t> laterTurns(std::int64_t start, Value limit,
                                                 std::int64_t stride) {
    std::int64_t last = limit.asInteger();
    if (limit.kind == Kind::Float) {
      const double rounded =
          stride > 0 ? std::floor(limit.asDouble()) : std::ceil(limit.asDouble());
      const auto whole = exactInteger(rounded);
      if (!whole && (rounded > 0) != (stride > 0)) return std::nullopt;
      last = whole.value_or(rounded > 0 ? INT64_MAX : INT64_MIN);
    }
    if (stride > 0 ? start > last : start < last) return std::nullopt;
    const std::uint64_t span = static_cast<std::uint64_t>(last) - static_cast<std::uint64_t>(start);
    const auto by = static_cast<std::uint64_t>(stride);
    return stride > 0 ? span / by : -span / -by;
  }

  void loop(std::uint32_t position) {
    const Statement& head = program_.statements[position];
    const Value start = evaluate(head.value);
    const Value limit = evaluate(head.limit);
    const Value stride = evaluate(head.step);
    place_ = head.place;
    if (!start.isNumber() || !limit.isNumber() || !stride.isNumber())
      throw InputError("'for' needs numbers as its start, limit and step");
    if (stride.asDouble() == 0) throw InputError("'for' step is zero");
    if (std::isnan(start.asDouble()) || std::isnan(limit.asDouble()) ||
        std::isnan(stride.asDouble()))
      throw InputError("a 'for' over NaN differs between versions of Lua");
    const auto turn = [&](Value counter) {
      place_ = head.place;
      step();
      variables_[head.target] = counter;
      block(position + 1, head.end);
    };
    const double outerTurns = sureTurns_;
    if (start.kind == Kind::Integer && stride.kind == Kind::Integer) {
      const auto later = laterTurns(start.asInteger(), limit, stride.asInteger());
      if (!later) return;
      if (std::int64_t past = 0;
          language_.loopStepsBackFirst &&
          __builtin_add_overflow(static_cast<std::int64_t>(start.bits + *later * stride.bits),
                                 stride.asInteger(), &past))
        throw InputError("on " + std::string(language_.name) + " this loop's counter wraps around");
      sureTurns_ = admitLoop(position, static_cast<double>(*later) + 1);
      for (std::uint64_t done = 0; done <= *later; ++done)
        turn({Kind::Integer, start.bits + done * stride.bits});
    } else {
      const double by = stride.asDouble();
      const double last = limit.asDouble();
      double counter = start.asDouble();
      if (language_.loopStepsBackFirst) counter = (counter - by) + by;
      sureTurns_ = admitLoop(position, std::floor((last - counter) / by));
      while (by > 0 ? counter <= last : counter >= last) {
        turn(Value::real(counter));
        counter += by;
      }
    }
    sureTurns_ = outerTurns;
  }

  void block(std::uint32_t position, std::uint32_t end) {
    while (position < end) {
      const Statement& statement = program_.statements[position];
      step();
      if (statement.form == Statement::Form::Loop) {
        loop(position);
        position = statement.end;
        continue;
      }
      if (statement.form == Statement::Form::Assign) {
        variables_[statement.target] = evaluate(statement.value);
      } else {
        const Operation operation{evaluate(statement.target), evaluate(statement.value)};
        place_ = statement.place;
        report(operation, run_.table.set(operation.key, operation.value));
      }
      if (!scratch_.empty() && run_.strings.bytes() > collectAt_) collectStrings();
      ++position;
    }
  }

  static constexpr std::size_t kFirstCollection = 1 << 20;

  const Case& program_;
  const RunOptions& options_;
  Run& run_;
  const LanguageSpec& language_;
  bool onlyDoubles_;
  bool zerosMerged_ = false;
  std::vector<Value> variables_;
  std::vector<Value> constants_;
  std::string scratch_;
  Place place_;
  std::uint64_t steps_ = 0;
  double sureTurns_ = 1;
  std::size_t collectAt_ = kFirstCollection;
};

} // namespace

Run runCase(const Case& program, const Rules& rules, const RunOptions& options) {
  requireLanguage(program, rules.language);
  Run run{Table(rules, options.maxTableBytes), StringPool(options.stringSeed, rules.stringHash),
          options.n};
  Evaluator(program, options, run).run();
  return run;
}

} // namespace luaadv
