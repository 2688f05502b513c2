#include "core/case/language.hpp"
#include "core/case/lexer.hpp"
#include "core/case/text.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>
#include <utility>

namespace luaadv {
namespace {

constexpr const char* kSupported =
    "a case supports one table made with {}, variables, t[e] = e, t.name = e, reads of t[e], "
    "numeric for, numbers, strings, booleans, nil, + - * / // % ^ << >> & | .. and "
    "`tonumber((...)) or DEFAULT`";

struct Infix {
  std::string_view symbol;
  Operator op;
  int leftPower;
  int rightPower;
};
constexpr int kUnaryPower = 12;
constexpr std::array<Infix, 12> kInfixes = {{
    {"|", Operator::Or, 4, 4},
    {"&", Operator::And, 6, 6},
    {"<<", Operator::ShiftLeft, 7, 7},
    {">>", Operator::ShiftRight, 7, 7},
    {"..", Operator::Concatenate, 9, 8},
    {"+", Operator::Add, 10, 10},
    {"-", Operator::Subtract, 10, 10},
    {"*", Operator::Multiply, 11, 11},
    {"/", Operator::Divide, 11, 11},
    {"//", Operator::FloorDivide, 11, 11},
    {"%", Operator::Modulo, 11, 11},
    {"^", Operator::Power, 14, 13},
}};

class Parser {
public:
  Parser(std::string_view source, std::string file) : lexer_(source, file), token_(lexer_.next()) {
    case_.file = std::move(file);
  }

  Case parse() && {
    while (token_.type != Token::Type::End) statement();
    if (!table_)
      throw UnsupportedLua(case_.file, token_.place,
                           "the case makes no table: start with `local t = {}`");
    case_.constructs = std::move(lexer_.constructs());
    return std::move(case_);
  }

private:
  using Form = Expression::Form;

  [[noreturn]] void fail(Place place, const std::string& cause) const {
    throw CaseError(case_.file, place, cause);
  }
  [[noreturn]] void unsupported(Place place, const std::string& what) const {
    throw UnsupportedLua(case_.file, place, "found " + what + "; " + kSupported);
  }
  [[noreturn]] void unexpected(const std::string& wanted) const {
    std::string found = "'" + token_.text.substr(0, 40) + "'";
    if (token_.type == Token::Type::End) found = "the end of the file";
    if (token_.type == Token::Type::String) found = "a string";
    unsupported(token_.place, found + " where " + wanted + " should be");
  }

  Token advance() { return std::exchange(token_, lexer_.next()); }
  bool at(std::string_view symbol) const {
    return token_.type == Token::Type::Symbol && token_.text == symbol;
  }
  bool accept(std::string_view symbol) {
    const bool found = at(symbol);
    if (found) advance();
    return found;
  }
  void expect(std::string_view symbol) {
    if (!accept(symbol)) unexpected("'" + std::string(symbol) + "'");
  }
  Token name() {
    if (token_.type != Token::Type::Name) unexpected("a name");
    Token taken = advance();
    // This is how a file says that it must not be used, as a recording with gaps does.
    if (taken.text == "error" && loopDepth_ == 0 && accept("(")) {
      if (token_.type != Token::Type::String) unsupported(taken.place, "a call of 'error'");
      fail(taken.place, token_.text.substr(0, 300));
    }
    if (at("(") || at(":") || token_.type == Token::Type::String)
      if (taken.text != "tonumber")
        unsupported(taken.place, "a call of '" + taken.text.substr(0, 40) + "'");
    return taken;
  }
  void checkNesting(unsigned depth, Place place) const {
    if (depth > kMaxNesting)
      fail(place, "past the nesting limit of " + std::to_string(kMaxNesting));
  }

  std::uint32_t newVariable() {
    case_.changesInLoop.push_back(false);
    return static_cast<std::uint32_t>(case_.changesInLoop.size() - 1);
  }
  std::uint32_t declare(const std::string& local) {
    locals_.push_back(local);
    return bindings_[local].emplace_back(newVariable());
  }
  bool isLocal(const std::string& variable) const {
    const auto local = bindings_.find(variable);
    return local != bindings_.end() && !local->second.empty();
  }
  std::uint32_t resolve(const std::string& variable) {
    if (isLocal(variable)) return bindings_[variable].back();
    const auto [global, isNew] = globals_.try_emplace(variable);
    if (isNew) global->second = newVariable();
    return global->second;
  }

  std::uint32_t add(Expression node) {
    if (node.form != Form::Constant && node.form != Form::Variable) {
      const std::uint16_t second =
          node.form == Form::Binary ? case_.expressions[node.second].depth : 0;
      node.depth = std::max(case_.expressions[node.first].depth, second) + 1;
      checkNesting(node.depth, node.place);
    }
    case_.expressions.push_back(node);
    return static_cast<std::uint32_t>(case_.expressions.size() - 1);
  }
  std::uint32_t unary(Form form, std::uint32_t first, Place place) {
    return add({.form = form, .first = first, .place = place});
  }
  std::uint32_t constant(Value value, Place place) {
    case_.constants.push_back(value);
    return unary(Form::Constant, static_cast<std::uint32_t>(case_.constants.size() - 1), place);
  }
  std::uint32_t numeral(const Token& token) {
    // Only a long hexadecimal one can wrap around.
    if (token.number.kind == Kind::Integer && token.text.size() > 16)
      if (const double whole = parseDouble(token.text)->asDouble();
          whole != token.number.asDouble())
        case_.wrappedConstants.emplace_back(case_.constants.size(), whole);
    return constant(token.number, token.place);
  }
  std::uint32_t stringConstant(Token token) {
    case_.strings.push_back(std::move(token.text));
    return constant({Kind::String, case_.strings.size() - 1}, token.place);
  }

  /// The key in `[e]` or `.name` after a variable, which must be the table.
  std::uint32_t index(const Token& variable) {
    if (resolve(variable.text) != table_)
      unsupported(variable.place,
                  "an index into '" + variable.text.substr(0, 40) + "', which is not the table");
    if (accept(".")) return stringConstant(name());
    expect("[");
    const std::uint32_t key = expression();
    expect("]");
    return key;
  }

  std::uint32_t sizeArgument(Place place) {
    if (isLocal("tonumber") || globals_.contains("tonumber"))
      unsupported(place, "a call of a variable named 'tonumber'");
    expect("(");
    const bool doubled = accept("(");
    expect("...");
    if (doubled) expect(")");
    expect(")");
    expect("or");
    case_.hasSize = true;
    return unary(Form::Size, expression(), place);
  }

  /// `("a"):rep(100)`, which is only a way to write a long constant.
  std::uint32_t repeated(std::uint32_t text) {
    const Expression node = case_.expressions[text];
    const Place place = advance().place;
    if (node.form != Form::Constant || case_.constants[node.first].kind != Kind::String ||
        token_.text != "rep")
      unsupported(place, "a call of a method");
    advance();
    expect("(");
    if (token_.type != Token::Type::Number || token_.number.kind != Kind::Integer)
      unexpected("a whole number");
    const std::uint64_t times = advance().number.bits;
    expect(")");
    std::string& whole = case_.strings[case_.constants[node.first].bits];
    const std::string once = std::exchange(whole, {});
    repeatedBytes_ += std::min<std::uint64_t>(times, kMaxStringBytes + 1) * once.size();
    if (repeatedBytes_ > kMaxStringBytes) fail(place, "past the string length limit of 1 MiB");
    for (std::uint64_t done = 0; done < times && !once.empty(); ++done) whole += once;
    return text;
  }

  std::uint32_t operand(int power) {
    const Place place = token_.place;
    if (token_.type == Token::Type::Number) return numeral(advance());
    if (token_.type == Token::Type::String) return stringConstant(advance());
    if (accept("nil")) return constant(Value::nil(), place);
    if (at("true") || at("false")) return constant(Value::boolean(advance().text == "true"), place);
    if (accept("-")) return unary(Form::Negate, expression(kUnaryPower), place);
    if (accept("(")) {
      const std::uint32_t inner = expression();
      expect(")");
      return at(":") ? repeated(inner) : inner;
    }
    if (token_.type != Token::Type::Name) unexpected("an expression");
    const Token variable = name();
    if (variable.text == "tonumber" && power == 0 && at("(")) return sizeArgument(place);
    if (at("[") || at(".")) return unary(Form::Read, index(variable), place);
    const std::uint32_t number = resolve(variable.text);
    if (number == table_) unsupported(place, "the table used as a value");
    if (isStandardGlobal(variable.text) && !isLocal(variable.text) &&
        std::ranges::count(replaced_, variable.text) == 0)
      unsupported(place, "Lua's own '" + variable.text + "' used as a value");
    return unary(Form::Variable, number, place);
  }

  /// Takes the operators that bind more tightly than `power`.
  std::uint32_t expression(int power = 0) {
    checkNesting(++expressionDepth_, token_.place);
    std::uint32_t left = operand(power);
    for (;;) {
      const auto* infix =
          std::ranges::find_if(kInfixes, [&](const Infix& one) { return at(one.symbol); });
      if (infix == kInfixes.end() || infix->leftPower <= power) break;
      const Place place = advance().place;
      const std::uint32_t right = expression(infix->rightPower);
      left = add(
          {.form = Form::Binary, .op = infix->op, .first = left, .second = right, .place = place});
    }
    --expressionDepth_;
    return left;
  }

  void assignment(const Token& variable, bool declares) {
    if (variable.text == "_ENV") unsupported(variable.place, "an assignment to _ENV");
    const auto target = [&] { return declares ? declare(variable.text) : resolve(variable.text); };
    const bool hasValue = !declares || at("=");
    if (hasValue) expect("=");
    if (hasValue && at("{")) {
      if (table_ || loopDepth_ > 0)
        unsupported(token_.place, "a second table, or one made in a loop");
      advance();
      expect("}");
      table_ = target();
      return;
    }
    const std::uint32_t value = hasValue ? expression() : constant(Value::nil(), variable.place);
    const std::uint32_t number = target();
    if (number == table_) unsupported(variable.place, "an assignment over the table");
    if (std::ranges::count(counters_, number) > 0)
      noteConstruct(lexer_.constructs(), Construct::AssignedCounter, variable.place);
    if (!isLocal(variable.text) && isStandardGlobal(variable.text) &&
        std::ranges::count(replaced_, variable.text) == 0)
      replaced_.push_back(variable.text);
    if (loopDepth_ > 0) case_.changesInLoop[number] = true;
    case_.statements.push_back({.target = number, .value = value, .place = variable.place});
  }

  void loop(Place place) {
    checkNesting(++loopDepth_, place);
    Statement head{.form = Statement::Form::Loop, .place = place};
    const Token counter = name();
    expect("=");
    head.value = expression();
    expect(",");
    head.limit = expression();
    head.step = accept(",") ? expression() : constant(Value::integer(1), place);
    expect("do");
    const std::size_t outerLocals = locals_.size();
    const std::size_t outerReplaced = replaced_.size();
    if (counter.text == "_ENV") unsupported(counter.place, "an assignment to _ENV");
    head.target = counters_.emplace_back(declare(counter.text));
    case_.changesInLoop[head.target] = true;
    const std::size_t position = case_.statements.size();
    case_.statements.push_back(head);
    while (!at("end") && token_.type != Token::Type::End) statement();
    expect("end");
    case_.statements[position].end = static_cast<std::uint32_t>(case_.statements.size());
    for (; locals_.size() > outerLocals; locals_.pop_back()) bindings_[locals_.back()].pop_back();
    replaced_.resize(outerReplaced); // The loop may have had no turn.
    counters_.pop_back();
    --loopDepth_;
  }

  void statement() {
    const Place place = token_.place;
    if (accept(";")) return;
    if (accept("for")) return loop(place);
    if (accept("local")) return assignment(name(), true);
    if (token_.type != Token::Type::Name) unexpected("a statement");
    const Token variable = name();
    if (!at("[") && !at(".")) return assignment(variable, false);
    const std::uint32_t key = index(variable);
    expect("=");
    const std::uint32_t value = expression();
    case_.statements.push_back(
        {.form = Statement::Form::Store, .target = key, .value = value, .place = place});
  }

  Lexer lexer_;
  Token token_;
  Case case_;
  std::optional<std::uint32_t> table_;
  std::vector<std::string> locals_; ///< In scope, in order of declaration.
  std::unordered_map<std::string, std::vector<std::uint32_t>> bindings_;
  std::unordered_map<std::string, std::uint32_t> globals_;
  std::vector<std::uint32_t> counters_; ///< Of the loops that are open.
  std::vector<std::string> replaced_;   ///< Standard globals that are sure to have been assigned.
  std::uint64_t repeatedBytes_ = 0;     ///< All of them count as one string.
  unsigned loopDepth_ = 0;
  unsigned expressionDepth_ = 0;
};

} // namespace

Case parseCase(std::string source, std::string file) {
  std::string text;
  try {
    text = decodeText(std::move(source));
  } catch (const InputError& error) {
    throw InputError(file + ": " + error.what());
  }
  return Parser(text, std::move(file)).parse();
}

Case readCase(const std::filesystem::path& path) {
  return parseCase(readFile(path), path.string());
}

} // namespace luaadv
