#include "adversary/real/review/acceptance.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv::real {
namespace {

constexpr const char* kReasonToFillIn = "say why";

bool isAbout(const Trade& trade, const PlacedChange& change) {
  return trade.question.empty() && trade.measure.value_or(change.measure) == change.measure &&
         (trade.caseName.empty() || trade.caseName == change.subject.name) &&
         (trade.function.empty() || trade.function == change.cause());
}

/// A run that was cut short may be past any limit.
bool admits(const Trade& trade, const PlacedChange& change) {
  return !change.cutShort && change.ratio.value <= trade.limit &&
         (!change.changesGrowth() || (trade.growth && change.growth.patched <= *trade.growth));
}

} // namespace

void Acceptance::judge(std::span<PlacedChange> changes, Verdict& verdict) {
  for (PlacedChange& change : changes) {
    if (change.effect != Effect::Worse) continue;
    for (const Trade& trade : trades_) {
      if (!isAbout(trade, change)) continue;
      std::erase(unused_, trade);
      if (change.isAccepted) continue;
      change.trade = trade;
      change.isAccepted = admits(trade, change);
    }
    verdict.answer(change.question,
                   change.isAccepted ? Answer::passed() : Answer::failed(change.text()));
    if (change.isAccepted)
      changes_.push_back(change);
    else if (!change.cutShort)
      want(change);
  }
}

void Acceptance::want(const PlacedChange& change) {
  constexpr double kMargin = 1.05; // For another compiler.
  const bool byCase = change.cause().empty() || change.isAlone;
  const Trade key{.caseName = byCase ? change.subject.name : "",
                  .function = byCase ? "" : change.cause(),
                  .measure = change.measure,
                  .reason = kReasonToFillIn};
  auto entry = std::ranges::find_if(wanted_, [&](const Trade& one) {
    return one.caseName == key.caseName && one.function == key.function &&
           one.measure == key.measure;
  });
  if (entry == wanted_.end()) entry = wanted_.insert(entry, key);
  entry->limit = std::max(entry->limit, std::ceil(10 * kMargin * change.ratio.value) / 10);
  if (change.changesGrowth())
    entry->growth = std::max(entry->growth.value_or(Growth()), change.growth.patched);
}

void Acceptance::excuse(Verdict& verdict) {
  for (const Verdict::Entry& entry : std::vector(verdict.entries())) {
    const auto& [question, answer] = entry;
    if (!answer.is(Outcome::Open) || answer.why.empty() || answer.why == kOutOfTime) continue;
    const auto trade = std::ranges::find_if(trades_, [&](const Trade& one) {
      return one.question == entry.question.text() || one.question == entry.question.subject;
    });
    if (trade == trades_.end()) {
      wanted_.push_back({.question = question.text(), .reason = kReasonToFillIn});
      continue;
    }
    std::erase(unused_, *trade);
    questions_.push_back({entry, trade->reason});
    verdict.excuse(question, trade->reason);
  }
}

} // namespace luaadv::real
