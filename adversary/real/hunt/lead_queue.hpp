#pragma once

#include "adversary/real/hunt/triage.hpp"

#include <map>
#include <mutex>

namespace luaadv::real {

/// Keeps leads in buckets by signature, as a fuzzer keeps crashes, for any number of threads. Each
/// bucket gives one finding. The one that has had least time is served next.
class LeadQueue {
public:
  /// Each cause may take `freeSeconds` to give its first finding.
  LeadQueue(std::set<Signature> known, double freeSeconds)
      : known_(std::move(known)), freeSeconds_(freeSeconds) {}

  /// Keeps the lead if it could give a new finding, or a plainer one.
  void offer(Lead lead);
  /// A lead whose cause no other thread is examining. `close` has to follow.
  std::optional<Lead> take();
  void close(const Signature& signature, std::optional<MeasuredFinding> finding, double seconds);

  /// Worst first.
  std::vector<MeasuredFinding> findings();
  /// The causes that have leads and were never examined to the end.
  std::size_t unexamined();
  /// Returns a lead that could not be examined before the time ran out.
  void giveBack(Lead lead);

private:
  struct Bucket {
    std::vector<Lead> leads;          ///< Plainest first.
    std::map<std::string, int> tries; ///< By the program's text.
    std::optional<MeasuredFinding> finding;
    bool taken = false;
    int attempts = 0;
    double seconds = 0;
  };

  bool isDoubtful(const Bucket& bucket) const {
    return bucket.finding || bucket.seconds > freeSeconds_;
  }

  std::mutex mutex_;
  std::set<Signature> known_;
  double freeSeconds_;
  double doubtfulSeconds_ = 0;
  std::map<Signature, Bucket> buckets_;
  Clock::time_point start_ = Clock::now();
};

} // namespace luaadv::real
