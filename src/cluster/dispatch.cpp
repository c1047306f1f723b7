#include "cluster/dispatch.hpp"

#include <algorithm>
#include <array>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <utility>

#include "base/clock.hpp"
#include "cluster/mpi_ranks.hpp"

// A report travels as one message of an MPI datatype, which Boost.MPI builds from these members.
BOOST_IS_MPI_DATATYPE(ifsfit::WorkReport)

namespace ifsfit {

template <class MpiArchive>
void serialize(MpiArchive& archive, WorkReport& report, unsigned /*version*/) {
  archive& report.ticket& report.score& report.failed;
}

namespace {

using Seconds = std::chrono::duration<double>;
using Communicator = boost::mpi::communicator;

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
class TicketDesk {
 public:
  TicketDesk(const TicketSource& source, const std::atomic<bool>& stop)
      : source_(source), stop_(stop) {}

  void receive(const WorkReport& report) {
    if (report.ticket == kNoTicket) return;
    const std::lock_guard lock(mutex_);
    source_.receive(report);
    reported_.notify_all();
  }

  std::int64_t offer() {
    const std::lock_guard lock(mutex_);
    return next();
  }

  std::int64_t take(const WorkReport& report) {
    receive(report);
    std::unique_lock lock(mutex_);
    std::int64_t ticket = next();
    for (; ticket == kNoTicketYet; ticket = next())
      reported_.wait_for(lock, Seconds(kRoundSeconds));
    return ticket;
  }

 private:
  std::int64_t next() { return stop_ ? kNoTicket : source_.next(); }

  const TicketSource& source_;
  const std::atomic<bool>& stop_;
  std::mutex mutex_;
  std::condition_variable reported_;
};

/// Where the workers of another rank wait for tickets, since only its main thread may call MPI.
class TicketQueue {
 public:
  std::int64_t take(const WorkReport& report) {
    std::unique_lock lock(mutex_);
    requests_.push_back(report);
    changed_.notify_all();
    changed_.wait(lock, [&] { return !tickets_.empty(); });
    const std::int64_t ticket = tickets_.front();
    tickets_.pop_front();
    return ticket;
  }

  /// The caller must `give` one ticket for each.
  std::vector<WorkReport> await_requests(Seconds longest) {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, longest, [&] { return !requests_.empty(); });
    return std::exchange(requests_, {});
  }

  void give(std::int64_t ticket) {
    const std::lock_guard lock(mutex_);
    tickets_.push_back(ticket);
    changed_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<WorkReport> requests_;
  std::deque<std::int64_t> tickets_;
};

void serve_tickets(const Communicator& channel, TerminationDetector& termination, TicketDesk& desk,
                   const std::atomic<int>& working) {
  std::deque<int> waiting;  // a rank for each request
  for (Stopwatch silence; termination.report(working > 0);) {
    while (const auto request = channel.iprobe(boost::mpi::any_source, kRequest)) {
      WorkReport report;
      channel.recv(request->source(), kRequest, report);
      desk.receive(report);
      waiting.push_back(request->source());
    }
    for (; !waiting.empty(); waiting.pop_front()) {
      const std::int64_t ticket = desk.offer();
      if (ticket == kNoTicketYet) break;
      channel.send(waiting.front(), kTicket, ticket);
      silence = Stopwatch();
    }
    std::this_thread::sleep_for(nap_after(silence));
  }
}

/// An answer may wait for another worker's report, so no request waits for an earlier one.
void fetch_tickets(const Communicator& channel, TerminationDetector& termination,
                   TicketQueue& queue, int workers, const std::atomic<bool>& stop) {
  const auto give = [&](std::int64_t ticket) {
    queue.give(ticket);
    if (ticket == kNoTicket) --workers;
  };
  int unanswered = 0;
  Stopwatch waiting;
  while (workers > 0) {
    termination.report(true);
    for (const WorkReport& report :
         queue.await_requests(unanswered > 0 ? nap_after(waiting) : Seconds(kRoundSeconds / 2))) {
      if (stop) {
        give(kNoTicket);
        continue;
      }
      channel.send(0, kRequest, report);
      ++unanswered;
      waiting = Stopwatch();
    }
    for (; unanswered > 0 && channel.iprobe(0, kTicket); --unanswered) {
      std::int64_t ticket = kNoTicket;
      channel.recv(0, kTicket, ticket);
      give(ticket);
    }
  }
  termination.wait_for_the_rest();
}

}  // namespace

void hand_out(Ranks& ranks, const TicketSource& source, int workers, std::atomic<bool>& stop,
              const std::function<WorkReport(std::int64_t, int)>& work) {
  TicketDesk desk(source, stop);
  TicketQueue queue;
  std::atomic<int> working = workers;
  const auto take = [&, root = ranks.is_root()](const WorkReport& report) {
    return root ? desk.take(report) : queue.take(report);
  };
  std::vector<std::jthread> threads;
  for (int worker = 0; worker < workers; ++worker) {
    threads.emplace_back([&, worker] {
      for (std::int64_t ticket = take({}); ticket != kNoTicket;)
        ticket = take(work(ticket, worker));
      --working;
    });
  }
  if (ranks.size() == 1) return;
  try {
    const MpiRanks channel(communicator_of(ranks));
    TerminationDetector termination(ranks, stop);
    messaging([&] {
      if (ranks.is_root()) return serve_tickets(channel.communicator(), termination, desk, working);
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
