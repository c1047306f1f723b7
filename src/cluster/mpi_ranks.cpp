#include "cluster/mpi_ranks.hpp"

#include <algorithm>
#include <boost/mpi/collectives/all_to_all.hpp>
#include <boost/mpi/collectives/broadcast.hpp>
#include <boost/mpi/collectives/gather.hpp>
#include <boost/serialization/string.hpp>
#include <thread>

#include "base/clock.hpp"

namespace ifsfit {
namespace {

/// MPI's own waits spin, and so slow down a working rank on the same core. This one sleeps for a
/// small share of what it has waited already.
void wait_quietly(MPI_Request& request) {
  constexpr double kSpinSeconds = 50e-6;
  constexpr double kLongestWait = 2e-3;
  const Stopwatch watch;
  for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), done == 0;) {
    const double waited = watch.seconds();
    if (waited < kSpinSeconds) continue;
    std::this_thread::sleep_for(std::chrono::duration<double>(std::min(kLongestWait, waited / 20)));
  }
}

}  // namespace

/// Boost.MPI's collectives block, so the ranks first wait quietly for each other.
void MpiRanks::meet() { minimum(0); }

std::vector<Bytes> MpiRanks::exchange(const std::vector<Bytes>& outgoing) {
  meet();
  std::vector<Bytes> incoming;
  boost::mpi::all_to_all(communicator_, outgoing, incoming);
  return incoming;
}

std::vector<Bytes> MpiRanks::gather(const Bytes& message) {
  meet();
  std::vector<Bytes> messages;
  boost::mpi::gather(communicator_, message, messages, 0);
  return messages;
}

Bytes MpiRanks::broadcast(Bytes message, int from) {
  meet();
  boost::mpi::broadcast(communicator_, message, from);
  return message;
}

int MpiRanks::minimum(int value) {
  int least = value;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(&value, &least, 1, MPI_INT, MPI_MIN, communicator_, &request);
  wait_quietly(request);
  return least;
}

}  // namespace ifsfit
