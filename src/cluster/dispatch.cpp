#include "cluster/dispatch.hpp"

#include <algorithm>
#include <array>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "base/clock.hpp"
#include "cluster/mpi_ranks.hpp"

namespace ifsfit {
namespace {

using Seconds = std::chrono::duration<double>;
using Communicator = boost::mpi::communicator;

constexpr std::int64_t kNoTicket = -1;
enum Tag { kRequest, kTicket };

/// How long rank 0 may sleep on a request, and a rank on its answer.
constexpr double kLongestNap = 4e-3;
/// How often a busy rank takes part in a round of the termination detection.
constexpr double kRoundSeconds = 0.05;

/// Short while messages are frequent, and long when they are rare.
Seconds nap_after(const Stopwatch& silence) {
  return Seconds(std::clamp(silence.seconds() / 20, 50e-6, kLongestNap));
}

const Communicator& communicator_of(const Ranks& ranks) {
  return dynamic_cast<const MpiRanks&>(ranks).communicator();
}

/// Rounds in which every rank says whether it is busy and whether it was told to stop, without
/// waiting for the others. All ranks see the same last round, so no message is left over.
class TerminationDetector {
 public:
  TerminationDetector(const Ranks& ranks, std::atomic<bool>& stop)
      : channel_(communicator_of(ranks)), stop_(stop) {}

  /// Returns false once no rank is busy. A rank that was idle must stay so.
  bool report(bool busy) {
    return messaging([&] {
      if (round_.is_idle()) {
        if (busy && since_round_.seconds() < kRoundSeconds) return true;
        own_ = {busy, stop_};
        BOOST_MPI_CHECK_RESULT(MPI_Iallreduce,
                               (own_.data(), of_any_rank_.data(), 2, MPI_INT, MPI_MAX,
                                channel_.communicator(), round_.request()));
      }
      if (!round_.has_completed()) return true;
      since_round_ = Stopwatch();
      const auto [any_busy, any_stopped] = of_any_rank_;
      if (any_stopped != 0) stop_ = true;
      return any_busy != 0;
    });
  }

  void wait_for_the_rest() {
    for (const Stopwatch waiting; report(false);) std::this_thread::sleep_for(nap_after(waiting));
  }

 private:
  MpiRanks channel_;
  std::atomic<bool>& stop_;
  PendingOperation round_;
  std::array<int, 2> own_{};
  std::array<int, 2> of_any_rank_{};
  Stopwatch since_round_;
};

/// Rank 0's tickets. Its own workers take them directly.
class TicketSource {
 public:
  TicketSource(std::int64_t count, const std::atomic<bool>& stop) : count_(count), stop_(stop) {}

  std::int64_t take() {
    const std::int64_t ticket = next_++;
    return ticket < count_ && !stop_ ? ticket : kNoTicket;
  }

 private:
  std::int64_t count_;
  const std::atomic<bool>& stop_;
  std::atomic<std::int64_t> next_ = 0;
};

/// Where the workers of another rank wait for tickets, since only its main thread may call MPI.
class TicketQueue {
 public:
  std::int64_t take() {
    std::unique_lock lock(mutex_);
    ++unserved_;
    changed_.notify_all();
    changed_.wait(lock, [&] { return !tickets_.empty(); });
    const std::int64_t ticket = tickets_.front();
    tickets_.pop_front();
    return ticket;
  }

  /// True obliges the caller to `give` one ticket.
  bool await_worker(Seconds longest) {
    std::unique_lock lock(mutex_);
    return changed_.wait_for(lock, longest, [&] { return unserved_ > 0; });
  }

  void give(std::int64_t ticket) {
    const std::lock_guard lock(mutex_);
    --unserved_;
    tickets_.push_back(ticket);
    changed_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  int unserved_ = 0;
  std::deque<std::int64_t> tickets_;
};

void serve_tickets(const Communicator& channel, TerminationDetector& termination,
                   TicketSource& source, const std::atomic<int>& working) {
  for (Stopwatch silence; termination.report(working > 0);) {
    while (const auto request = channel.iprobe(boost::mpi::any_source, kRequest)) {
      channel.recv(request->source(), kRequest);
      channel.send(request->source(), kTicket, source.take());
      silence = Stopwatch();
    }
    std::this_thread::sleep_for(nap_after(silence));
  }
}

std::int64_t fetch_ticket(const Communicator& channel) {
  std::int64_t ticket = kNoTicket;
  channel.send(0, kRequest);
  for (const Stopwatch waiting; !channel.iprobe(0, kTicket);)
    std::this_thread::sleep_for(nap_after(waiting));
  channel.recv(0, kTicket, ticket);
  return ticket;
}

void fetch_tickets(const Communicator& channel, TerminationDetector& termination,
                   TicketQueue& queue, int workers, const std::atomic<bool>& stop) {
  while (workers > 0) {
    termination.report(true);
    if (!queue.await_worker(Seconds(kRoundSeconds / 2))) continue;
    const std::int64_t ticket = stop ? kNoTicket : fetch_ticket(channel);
    queue.give(ticket);
    if (ticket == kNoTicket) --workers;
  }
  termination.wait_for_the_rest();
}

}  // namespace

void hand_out(Ranks& ranks, std::int64_t count, int workers, std::atomic<bool>& stop,
              const std::function<void(std::int64_t, int)>& work) {
  TicketSource source(count, stop);
  TicketQueue queue;
  std::atomic<int> working = workers;
  const auto take = [&, root = ranks.is_root()] { return root ? source.take() : queue.take(); };
  std::vector<std::jthread> threads;
  for (int worker = 0; worker < workers; ++worker) {
    threads.emplace_back([&, worker] {
      for (std::int64_t ticket = take(); ticket != kNoTicket; ticket = take()) work(ticket, worker);
      --working;
    });
  }
  if (ranks.size() == 1) return;
  try {
    const MpiRanks channel(communicator_of(ranks));
    TerminationDetector termination(ranks, stop);
    messaging([&] {
      if (ranks.is_root())
        return serve_tickets(channel.communicator(), termination, source, working);
      fetch_tickets(channel.communicator(), termination, queue, workers, stop);
    });
  } catch (const MessagingError&) {
    // This rank's runs save their checkpoints before the job is aborted.
    stop = true;
    for (int worker = 0; worker < workers; ++worker) queue.give(kNoTicket);
    throw;
  }
}

void work_in_groups(Ranks& ranks, std::optional<int> group, std::atomic<bool>& stop,
                    const std::function<void(Ranks&, const std::function<bool()>&)>& work) {
  if (ranks.size() == 1) {
    if (group) work(ranks, [&] { return stop.load(); });
    return;
  }
  MpiRanks members(communicator_of(ranks), group ? 1 + *group : 0);
  TerminationDetector termination(ranks, stop);
  // A stop must get round even while a group waits for a member that hangs.
  members.while_waiting([&] { termination.report(true); });
  if (group) {
    work(members, [&] {
      termination.report(true);
      return stop.load();
    });
  }
  termination.wait_for_the_rest();
}

}  // namespace ifsfit
