#include "adversary/real/hunt/lead_queue.hpp"

#include "adversary/real/hunt/tuning.hpp"

#include <algorithm>

namespace luaadv::real {
namespace {

std::int64_t clutterOfCandidate(const Candidate& candidate) {
  return clutter(candidate.program) +
         (candidate.sizeFactor == kUnscaled ? 0 : specOf(KeyStyle::String).clutter);
}

std::int64_t clutterOfLead(const Lead& lead) { return clutterOfCandidate(lead.candidate); }

} // namespace

void LeadQueue::offer(Lead lead) {
  const std::scoped_lock lock(mutex_);
  if (known_.contains(lead.blame.signature)) return;
  Bucket& bucket = buckets_[lead.blame.signature];
  const std::int64_t plainness = clutterOfLead(lead);
  if (bucket.finding && plainness >= clutterOfCandidate(bucket.finding->candidate)) return;
  const auto tries = bucket.tries.find(lead.candidate.text());
  const auto waiting = std::ranges::count_if(bucket.leads, [&](const Lead& other) {
    return other.candidate.program == lead.candidate.program;
  });
  if (waiting + (tries == bucket.tries.end() ? 0 : tries->second) >= kTriesPerProgram) return;
  bucket.leads.insert(std::ranges::upper_bound(bucket.leads, plainness, {}, clutterOfLead),
                      std::move(lead));
  if (bucket.leads.size() > kLeadsKept) bucket.leads.pop_back();
}

std::optional<Lead> LeadQueue::take() {
  const std::scoped_lock lock(mutex_);
  Bucket* next = nullptr;
  for (auto& [signature, bucket] : buckets_) {
    const bool due =
        !isDoubtful(bucket) || doubtfulSeconds_ < kShareForDoubtfulLeads * secondsSince(start_);
    if (due && !bucket.taken && !bucket.leads.empty() &&
        (next == nullptr || bucket.seconds < next->seconds))
      next = &bucket;
  }
  if (next == nullptr) return std::nullopt;
  next->taken = true;
  Lead lead = std::move(next->leads.front());
  next->leads.erase(next->leads.begin());
  ++next->tries[lead.candidate.text()];
  return lead;
}

void LeadQueue::giveBack(Lead lead) {
  const std::scoped_lock lock(mutex_);
  Bucket& bucket = buckets_[lead.blame.signature];
  bucket.taken = false;
  bucket.attempts = 0;
  bucket.leads.insert(bucket.leads.begin(), std::move(lead));
}

void LeadQueue::close(const Signature& signature, std::optional<MeasuredFinding> finding,
                      double seconds) {
  const std::scoped_lock lock(mutex_);
  Bucket& bucket = buckets_[signature];
  bucket.taken = false;
  ++bucket.attempts;
  if (isDoubtful(bucket)) doubtfulSeconds_ += seconds;
  bucket.seconds += seconds;
  if (!finding) return;
  if (bucket.finding && isSteeperThanSquare(*finding) && !isSteeperThanSquare(*bucket.finding))
    return;
  const std::int64_t plainness = clutterOfCandidate(finding->candidate);
  bucket.finding = std::move(finding);
  std::erase_if(bucket.leads, [&](const Lead& lead) { return clutterOfLead(lead) >= plainness; });
}

std::vector<MeasuredFinding> LeadQueue::findings() {
  const std::scoped_lock lock(mutex_);
  std::vector<MeasuredFinding> found;
  for (const auto& [signature, bucket] : buckets_)
    if (bucket.finding) found.push_back(*bucket.finding);
  std::ranges::stable_sort(found, std::greater{}, [](const MeasuredFinding& finding) {
    const Measurement& measured = finding.measurement;
    if (measured.failure) return std::tuple{true, Growth{}, 0.0};
    const TimeRung& top = measured.times.back();
    const auto n = static_cast<double>(top.n);
    return std::tuple{false, measured.growth(), top.seconds / (n * n)};
  });
  return found;
}

std::size_t LeadQueue::unexamined() {
  const std::scoped_lock lock(mutex_);
  return static_cast<std::size_t>(std::ranges::count_if(buckets_, [](const auto& entry) {
    const Bucket& bucket = entry.second;
    return !bucket.finding && bucket.attempts == 0 && !bucket.leads.empty();
  }));
}

} // namespace luaadv::real
