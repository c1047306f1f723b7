#include <unistd.h>

#include <boost/mpi/environment.hpp>
#include <cstdio>
#include <cstdlib>
#include <exception>

#include "base/ticker.hpp"
#include "cluster/launcher.hpp"
#include "cluster/mpi_ranks.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit {
namespace {

using boost::mpi::environment;

/// Null unless it was we who started MPI. Only `end_mpi` deletes it, so a forked child never does.
environment* own_environment = nullptr;

/// After an error on this rank alone, the others would wait for it for ever.
[[noreturn]] void abort_job() {
  std::fflush(nullptr);
  try {
    environment::abort(1);
  } catch (const boost::mpi::exception&) {
    // The launcher ends the other ranks when this one exits.
  }
  ::_exit(1);
}

void wait_for_all_ranks() {
  PendingOperation barrier;
  BOOST_MPI_CHECK_RESULT(MPI_Ibarrier, (MPI_COMM_WORLD, barrier.request()));
  while (!barrier.has_completed()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

/// Some MPIs hang at their end, as MPICH 4.0 does over TCP. All work is stored by then, so the job
/// need not sit out its time limit.
void end_mpi(int status) {
  constexpr double kLongestEnd = 60;
  try {
    messaging(wait_for_all_ranks);
  } catch (const MessagingError& error) {
    std::fprintf(stderr, "ifsfit: %s\n", error.what());
    abort_job();
  }
  const Ticker deadline(kLongestEnd, [status]() -> double {
    std::fputs("ifsfit: warning: the work has ended, but MPI does not; leaving it\n", stderr);
    std::fflush(nullptr);
    ::_exit(status);
  });
  delete own_environment;
}

/// MPI cannot start twice, so it runs until the process exits, for us and for whoever comes later.
void start_mpi() {
  if (environment::finalized())
    throw InputError("this process has ended MPI already; add --alone to work in this task only");
  if (environment::initialized()) return;
  claim_task();
  // Workers never call MPI.
  own_environment = new environment(boost::mpi::threading::funneled, false);
  // Ending MPI clears this cache. Made now, it is destroyed after the handler below has run.
  boost::mpi::detail::mpi_datatype_cache();
  static const pid_t starter = ::getpid();
  const auto at_exit = [](int status, void* /*unused*/) {
    if (::getpid() == starter && !environment::finalized()) end_mpi(status);
  };
  ::on_exit(at_exit, nullptr);
}

class World : public MpiRanks {
 public:
  World() : MpiRanks(boost::mpi::communicator()) {}
  ~World() override {
    if (std::uncaught_exceptions() > 0 || messaging_has_failed()) abort_job();
  }
};

}  // namespace

std::unique_ptr<Ranks> join_world() {
  if (!launched_with_others()) return std::make_unique<SingleRank>();
  messaging(start_mpi);
  return std::make_unique<World>();
}

}  // namespace ifsfit
