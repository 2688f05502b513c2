#include "adversary/support/verdict.hpp"

#include <algorithm>

namespace luaadv::support {
namespace {

bool isUntouched(const Answer& answer) { return answer.is(Outcome::Open) && answer.why.empty(); }

} // namespace

std::string Question::text() const {
  return aspect.empty() ? subject : subject + " (" + aspect + ")";
}

void Verdict::ask(const Question& question) {
  if (places_.try_emplace(question, entries_.size()).second) entries_.push_back({question});
}

void Verdict::answer(const Question& question, Answer answer) {
  ask(question);
  if (isUntouched(answer)) answer.why = "nothing answered it";
  Answer& standing = entries_[places_.at(question)].answer;
  if (isUntouched(standing) || answer.outcome < standing.outcome) standing = std::move(answer);
}

void Verdict::excuse(const Question& question, const std::string& reason) {
  Answer& standing = entries_[places_.at(question)].answer;
  if (standing.is(Outcome::Open)) standing = Answer::moot(reason);
}

void Verdict::explainTheRest(const std::string& why) {
  for (Entry& entry : entries_)
    if (isUntouched(entry.answer)) entry.answer.why = why;
}

Outcome Verdict::outcome() const {
  Outcome worst = Outcome::Moot;
  for (const Entry& entry : entries_) worst = std::min(worst, entry.answer.outcome);
  return worst == Outcome::Moot ? Outcome::Open : worst;
}

std::vector<Verdict::Entry> Verdict::open() const {
  Verdict explained = *this;
  explained.explainTheRest("nothing answered it");
  std::vector<Entry>& open = explained.entries_;
  std::erase_if(open, [](const Entry& entry) { return !entry.answer.is(Outcome::Open); });
  if (open.empty() && outcome() == Outcome::Open)
    open.push_back({{"the run"}, Answer::open("it answered no question")});
  return std::move(open);
}

} // namespace luaadv::support
