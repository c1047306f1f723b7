#include <boost/mpi/environment.hpp>

#include "cluster/launcher.hpp"
#include "cluster/mpi_ranks.hpp"

namespace ifsfit {
namespace {

struct RunningMpi {
  // Worker threads never call MPI.
  boost::mpi::environment environment{boost::mpi::threading::funneled};
};

/// As a base, MPI starts before the communicator is made, and ends after it.
class World : private RunningMpi, public MpiRanks {
 public:
  World() : MpiRanks(boost::mpi::communicator()) {}
};

}  // namespace

std::unique_ptr<Ranks> join_world() {
  if (!launched_with_others()) return std::make_unique<SingleRank>();
  if (!boost::mpi::environment::initialized() || boost::mpi::environment::finalized()) claim_task();
  return std::make_unique<World>();
}

}  // namespace ifsfit
