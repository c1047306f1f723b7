#pragma once

#include <atomic>
#include <cstdint>
#include <functional>

#include "cluster/ranks.hpp"

namespace ifsfit {

// Both functions are collective, and return when all ranks are done. `work` must not throw,
// except a MessagingError in a group.
// Once `stop` is raised on any rank, it is soon raised on all, and no more work is handed out.

/// Hands out the tickets 0 to count - 1, in order, each to the first worker that is free. Every
/// rank has `workers` threads, rank 0 too; the calling thread only passes messages, and sleeps.
void hand_out(Ranks& ranks, std::int64_t count, int workers, std::atomic<bool>& stop,
              const std::function<void(std::int64_t ticket, int worker)>& work);

/// Calls `work` with the ranks that name the same `group`; a rank that names none only waits.
/// `work` should call `stopped` several times a second, which also passes the stop on.
void work_in_groups(
    Ranks& ranks, std::optional<int> group, std::atomic<bool>& stop,
    const std::function<void(Ranks& members, const std::function<bool()>& stopped)>& work);

}  // namespace ifsfit
