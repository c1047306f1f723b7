#pragma once

#include <set>

#include "cluster/dispatch.hpp"
#include "study/race/steward.hpp"
#include "study/study_folder.hpp"

namespace ifsfit {

/// Orders runs seed by seed, so that an unfinished study is a fair small one, and within a seed the
/// longest first. The last few seeds count as one, as far as it takes for `workers` to end at about
/// the same time. A race's never do, since its rounds wait for the earlier seeds.
std::vector<std::size_t> in_order_of_seeds(const Plan& plan, std::vector<std::size_t> runs,
                                           int workers);

/// The root's account of a job's unfinished runs, which says what a free worker does next. A ticket
/// is a place in `runs`. The lowest goes first, of those that a race has chosen if there is one.
class RunQueue {
 public:
  /// `steward` is null without a race, and else has the scores of all finished runs.
  RunQueue(const Plan& plan, const StudyFolder& folder, std::vector<std::size_t> runs,
           std::unique_ptr<Steward> steward);

  std::size_t ready() const { return ready_.size(); }
  // As in TicketSource, but `receive` throws if the race's standing cannot be stored.
  std::int64_t next();
  void receive(const WorkReport& report);

 private:
  void release_chosen();

  const Plan& plan_;
  const StudyFolder& folder_;
  std::vector<std::size_t> runs_;
  std::unique_ptr<Steward> steward_;
  std::map<std::size_t, std::int64_t> withheld_;  // the tickets, by run
  std::set<std::int64_t> ready_;
};

}  // namespace ifsfit
