#include "cluster/mpi_ranks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/mpi/collectives/broadcast.hpp>
#include <climits>
#include <thread>

#include "base/clock.hpp"
#include "cluster/launcher.hpp"

namespace ifsfit {
namespace {

namespace mpi = boost::mpi;

constexpr int kMessageTag = 0;
/// Below every int, so that it wins any reduction.
constexpr std::int64_t kAborted = INT64_MIN;

std::optional<MessagingError> first_messaging_error;

int length_of(std::size_t bytes) {
  if (bytes > INT_MAX) throw std::length_error("a message between ranks is over 2 GiB");
  return static_cast<int>(bytes);
}

}  // namespace

void fail_messaging(const mpi::exception& error) {
  first_messaging_error.emplace(
      fmt::format("MPI has failed on rank {}: {}", launcher_rank(), error.what()));
  throw MessagingError(*first_messaging_error);
}

void require_sound_messaging() {
  if (first_messaging_error) throw MessagingError(*first_messaging_error);
}

bool messaging_has_failed() { return first_messaging_error.has_value(); }

bool PendingOperation::has_completed() {
  int done = 0;
  BOOST_MPI_CHECK_RESULT(MPI_Test, (&request_, &done, MPI_STATUS_IGNORE));
  return done != 0;
}

MpiRanks::MpiRanks(const mpi::communicator& others)
    : communicator_(messaging([&] { return mpi::communicator(others, mpi::comm_duplicate); })) {}

MpiRanks::MpiRanks(const mpi::communicator& others, int group)
    : communicator_(messaging([&] { return others.split(group); })) {}

/// MPI's own waits spin, and so slow down a working rank on the same core. This one sleeps for a
/// small share of what it has waited already.
void MpiRanks::wait_until(const std::function<bool()>& done) const {
  constexpr double kSpinSeconds = 50e-6;
  constexpr double kLongestWait = 2e-3;
  for (const Stopwatch watch; !done();) {
    const double waited = watch.seconds();
    if (waited < kSpinSeconds) continue;
    if (chore_) chore_();
    std::this_thread::sleep_for(std::chrono::duration<double>(std::min(kLongestWait, waited / 20)));
  }
}

/// The least of all ranks' values. Every operation begins with one such reduction.
std::int64_t MpiRanks::reduce(std::int64_t value) {
  std::int64_t least = value;
  messaging([&] {
    PendingOperation reduction;
    BOOST_MPI_CHECK_RESULT(MPI_Iallreduce, (&value, &least, 1, MPI_INT64_T, MPI_MIN, communicator_,
                                            reduction.request()));
    wait_until([&] { return reduction.has_completed(); });
  });
  if (least == kAborted) throw OperationAborted();
  return least;
}

int MpiRanks::minimum(int value) { return static_cast<int>(reduce(value)); }

void MpiRanks::abort_operation() {
  reduce(kAborted);
  throw std::logic_error("an abort was lost in the reduction");
}

/// The ranks wait quietly for each other before a call that blocks. That also keeps the messages
/// of one operation apart from those of the next.
void MpiRanks::meet() { reduce(0); }

Bytes MpiRanks::receive(const mpi::status& probed) const {
  Bytes message(probed.count<char>().value(), '\0');
  communicator_.recv(probed.source(), kMessageTag, message.data(), length_of(message.size()));
  return message;
}

/// Empty messages are not sent, so no rank knows how many to expect. It enters a barrier once its
/// own have been received, and receives until all ranks have entered it. That is the method of
/// Hoefler, Siebert and Lumsdaine, "Scalable communication protocols for dynamic sparse data
/// exchange". Boost.MPI's all_to_all would cost a message for each pair of ranks.
std::vector<Bytes> MpiRanks::exchange(const std::vector<Bytes>& outgoing) {
  meet();
  std::vector<Bytes> incoming(size());
  const auto take_arrivals = [&] {
    while (const auto probed = communicator_.iprobe(mpi::any_source, kMessageTag))
      incoming[probed->source()] = receive(*probed);
  };
  messaging([&] {
    std::vector<PendingOperation> sends;
    for (int to = 0; to < std::ssize(outgoing); ++to) {
      if (outgoing[to].empty()) continue;
      BOOST_MPI_CHECK_RESULT(MPI_Issend,
                             (outgoing[to].data(), length_of(outgoing[to].size()), MPI_CHAR, to,
                              kMessageTag, communicator_, sends.emplace_back().request()));
    }
    wait_until([&] {
      take_arrivals();
      return std::ranges::all_of(sends, &PendingOperation::has_completed);
    });
    PendingOperation barrier;
    BOOST_MPI_CHECK_RESULT(MPI_Ibarrier, (communicator_, barrier.request()));
    wait_until([&] {
      take_arrivals();
      return barrier.has_completed();
    });
  });
  return incoming;
}

/// Boost.MPI's gatherv would first gather the lengths, and so send twice the messages.
std::vector<Bytes> MpiRanks::gather(const Bytes& message) {
  meet();
  std::vector<Bytes> messages;
  messaging([&] {
    if (!is_root())
      return communicator_.send(0, kMessageTag, message.data(), length_of(message.size()));
    messages.push_back(message);
    for (int from = 1; from < size(); ++from)
      messages.push_back(receive(communicator_.probe(from, kMessageTag)));
  });
  return messages;
}

/// Agreeing on the length is the meeting too.
Bytes MpiRanks::broadcast(Bytes message, int from) {
  const int length = minimum(rank() == from ? length_of(message.size()) : INT_MAX);
  message.resize(length);
  messaging([&] { mpi::broadcast(communicator_, message.data(), length, from); });
  return message;
}

}  // namespace ifsfit
