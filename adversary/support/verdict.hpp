// A pass has to be earned. A command lists the questions that it was asked, and each is open until
// evidence answers it. So a step that is skipped, cut short or forgotten cannot pass.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace luaadv::support {

/// From the worst to the best.
enum class Outcome : std::uint8_t {
  Failed,
  Open,
  Passed,
  Moot, ///< The question does not apply, as for a case that the baseline never had.
};

struct Answer {
  Outcome outcome = Outcome::Open;
  /// A phrase. For an open question it also says what the user can do, and it is empty only while
  /// nothing has looked at that question.
  std::string why;

  static Answer passed() { return {Outcome::Passed, {}}; }
  static Answer failed(std::string why) { return {Outcome::Failed, std::move(why)}; }
  static Answer open(std::string why) { return {Outcome::Open, std::move(why)}; }
  static Answer moot(std::string why) { return {Outcome::Moot, std::move(why)}; }

  bool is(Outcome other) const { return outcome == other; }
};

inline constexpr const char* kOutOfTime = "the run was cut short; give it more --time";

struct Question {
  std::string subject; ///< Such as a case, a function or a flag.
  std::string aspect;  ///< If several things are asked of the subject.

  /// `everyday-queue (instructions)`
  std::string text() const;
  friend auto operator<=>(const Question&, const Question&) = default;
};

class Verdict {
public:
  struct Entry {
    Question question;
    Answer answer;
  };

  /// Lists a question as open, unless it is listed already.
  void ask(const Question& question);
  /// Of several answers to one question the worst stands, so no later step can talk one away.
  void answer(const Question& question, Answer answer);
  /// Takes an open question out of the verdict, since the user has accepted it as it is.
  void excuse(const Question& question, const std::string& reason);
  /// Says why the questions that nothing has looked at are still open.
  void explainTheRest(const std::string& why);

  /// Failed if any question has. Passed if one has, and none is open. Otherwise open.
  Outcome outcome() const;
  /// In the order in which they were listed.
  const std::vector<Entry>& entries() const { return entries_; }
  /// Each with its reason. There is one at least if the outcome is open.
  std::vector<Entry> open() const;

private:
  std::vector<Entry> entries_;
  std::map<Question, std::size_t> places_;
};

} // namespace luaadv::support
