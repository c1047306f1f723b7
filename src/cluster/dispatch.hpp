#pragma once

#include <atomic>
#include <cstdint>
#include <functional>

#include "cluster/ranks.hpp"

namespace ifsfit {

// Both functions are collective, and return when all ranks are done. `work` must not throw,
// except a MessagingError in a group.
// Once `stop` is raised on any rank, it is soon raised on all, and no more work is handed out.

inline constexpr std::int64_t kNoTicket = -1, kNoTicketYet = -2;

/// What a worker tells of its last ticket. It travels with the request for the next.
struct WorkReport {
  std::int64_t ticket = kNoTicket;  ///< kNoTicket if there is nothing to tell.
  double score = 0;
  bool failed = false;
};

/// Rank 0's supply of work. These are called one at a time, from any thread, and must not throw.
struct TicketSource {
  /// A ticket; or kNoTicketYet while more may follow from reports, and then kNoTicket for good.
  std::function<std::int64_t()> next;
  std::function<void(const WorkReport&)> receive;
};

/// Hands out the source's tickets, each to the first worker that is free. Every rank has `workers`
/// threads, rank 0 too; the calling thread only passes messages, and sleeps.
void hand_out(Ranks& ranks, const TicketSource& source, int workers, std::atomic<bool>& stop,
              const std::function<WorkReport(std::int64_t ticket, int worker)>& work);

/// Calls `work` with the ranks that name the same `group`; a rank that names none only waits.
/// `work` should call `stopped` several times a second, which also passes the stop on.
void work_in_groups(
    Ranks& ranks, std::optional<int> group, std::atomic<bool>& stop,
    const std::function<void(Ranks& members, const std::function<bool()>& stopped)>& work);

}  // namespace ifsfit
