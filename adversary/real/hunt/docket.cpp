#include "adversary/real/hunt/docket.hpp"

#include "adversary/real/hunt/tuning.hpp"

#include <algorithm>

namespace luaadv {
namespace {

std::int64_t clutterOfSpecimen(const Specimen& specimen) {
  return clutter(specimen.program) + (specimen.stretch == kUnstretched ? 0 : kStretchClutter);
}

std::int64_t clutterOfLead(const Lead& lead) { return clutterOfSpecimen(lead.specimen); }

} // namespace

void Docket::offer(Lead lead) {
  const std::scoped_lock lock(mutex_);
  if (known_.contains(lead.blame.cause)) return;
  File& file = files_[lead.blame.cause];
  const std::int64_t plainness = clutterOfLead(lead);
  if (file.finding && plainness >= clutterOfSpecimen(file.finding->specimen)) return;
  const auto tries = file.tries.find(lead.specimen.text());
  const auto waiting = std::ranges::count_if(file.leads, [&](const Lead& other) {
    return other.specimen.program == lead.specimen.program;
  });
  if (waiting + (tries == file.tries.end() ? 0 : tries->second) >= kTriesPerProgram) return;
  file.leads.insert(std::ranges::upper_bound(file.leads, plainness, {}, clutterOfLead),
                    std::move(lead));
  if (file.leads.size() > kLeadsKept) file.leads.pop_back();
}

std::optional<Lead> Docket::take() {
  const std::scoped_lock lock(mutex_);
  File* next = nullptr;
  for (auto& [cause, file] : files_) {
    const bool due =
        !isDoubtful(file) || doubtfulSeconds_ < kShareForDoubtfulLeads * secondsSince(start_);
    if (due && !file.taken && !file.leads.empty() &&
        (next == nullptr || file.seconds < next->seconds))
      next = &file;
  }
  if (next == nullptr) return std::nullopt;
  next->taken = true;
  Lead lead = std::move(next->leads.front());
  next->leads.erase(next->leads.begin());
  ++next->tries[lead.specimen.text()];
  return lead;
}

void Docket::giveBack(Lead lead) {
  const std::scoped_lock lock(mutex_);
  File& file = files_[lead.blame.cause];
  file.taken = false;
  file.attempts = 0;
  file.leads.insert(file.leads.begin(), std::move(lead));
}

void Docket::close(const Cause& cause, std::optional<MeasuredFinding> finding, double seconds) {
  const std::scoped_lock lock(mutex_);
  File& file = files_[cause];
  file.taken = false;
  ++file.attempts;
  if (isDoubtful(file)) doubtfulSeconds_ += seconds;
  file.seconds += seconds;
  if (!finding) return;
  if (file.finding && isSteeperThanSquare(*finding) && !isSteeperThanSquare(*file.finding)) return;
  const std::int64_t plainness = clutterOfSpecimen(finding->specimen);
  file.finding = std::move(finding);
  std::erase_if(file.leads, [&](const Lead& lead) { return clutterOfLead(lead) >= plainness; });
}

std::vector<MeasuredFinding> Docket::findings() {
  const std::scoped_lock lock(mutex_);
  std::vector<MeasuredFinding> found;
  for (const auto& [cause, file] : files_)
    if (file.finding) found.push_back(*file.finding);
  std::ranges::stable_sort(found, std::greater{}, [](const MeasuredFinding& finding) {
    const Measurement& measured = finding.measurement;
    if (measured.failure) return std::tuple{true, Growth{}, 0.0};
    const TimeRung& top = measured.times.back();
    const auto n = static_cast<double>(top.n);
    return std::tuple{false, measured.growth().first, top.seconds / (n * n)};
  });
  return found;
}

std::size_t Docket::unexamined() {
  const std::scoped_lock lock(mutex_);
  return static_cast<std::size_t>(std::ranges::count_if(files_, [](const auto& entry) {
    const File& file = entry.second;
    return !file.finding && file.attempts == 0 && !file.leads.empty();
  }));
}

} // namespace luaadv
