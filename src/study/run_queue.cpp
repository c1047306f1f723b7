#include "study/run_queue.hpp"

#include <algorithm>
#include <queue>

namespace ifsfit {
namespace {

/// When the last worker ends, if each run takes its guessed cost.
double makespan_of(const Plan& plan, const std::vector<std::size_t>& runs, int workers) {
  std::priority_queue<double, std::vector<double>, std::greater<>> free_at;
  for (int worker = 0; worker < workers; ++worker) free_at.push(0);
  double last = 0;
  for (const std::size_t run : runs) {
    const double end = free_at.top() + plan.case_of(run).cost;
    free_at.pop();
    free_at.push(end);
    last = std::max(last, end);
  }
  return last;
}

}  // namespace

std::vector<std::size_t> in_order_of_seeds(const Plan& plan, std::vector<std::size_t> runs,
                                           int workers) {
  const auto merge_seeds_from = [&](int first) {
    std::ranges::sort(runs, {}, [&](std::size_t run) {
      const int seed = plan.seed_index(run);
      return std::tuple(std::min(seed, first), -plan.case_of(run).cost, seed, run);
    });
  };
  const int seeds = static_cast<int>(plan.seeds.size());
  if (plan.race) {
    merge_seeds_from(seeds);
    return runs;
  }
  constexpr double kTolerableDelay = 1.02;  // the costs are guessed far less exactly
  merge_seeds_from(0);
  const double tolerable = kTolerableDelay * makespan_of(plan, runs, workers);
  for (int merged = 1;; merged += (merged + 1) / 2) {
    merge_seeds_from(std::max(1, seeds - merged));
    if (seeds - merged <= 1 || makespan_of(plan, runs, workers) <= tolerable) return runs;
  }
}

RunQueue::RunQueue(const Plan& plan, const StudyFolder& folder, std::vector<std::size_t> runs,
                   std::unique_ptr<Steward> steward)
    : plan_(plan), folder_(folder), runs_(std::move(runs)), steward_(std::move(steward)) {
  for (std::int64_t ticket = 0; ticket < std::ssize(runs_); ++ticket) {
    if (steward_) withheld_[runs_[ticket]] = ticket;
    if (!steward_) ready_.insert(ready_.end(), ticket);
  }
  if (steward_) release_chosen();
}

/// The standing is stored first, so that `status` knows of every run that is at work.
void RunQueue::release_chosen() {
  folder_.keep_standing(plan_, steward_->standing());
  for (const std::size_t run : plan_.runs_chosen_by(steward_->standing())) {
    if (const auto ticket = withheld_.extract(run)) ready_.insert(ticket.mapped());
  }
}

std::int64_t RunQueue::next() {
  if (!ready_.empty()) return ready_.extract(ready_.begin()).value();
  return steward_ && steward_->standing().ending == RaceEnding::kNotYet ? kNoTicketYet : kNoTicket;
}

void RunQueue::receive(const WorkReport& report) {
  if (steward_ && steward_->record(runs_[report.ticket], {report.score, report.failed}))
    release_chosen();
}

}  // namespace ifsfit
