// Loaded with LD_PRELOAD, this makes call number FAILING_MPI_NUMBER of the last rank return an
// error, among the calls that send or wait.
#include <mpi.h>

#include <cstdlib>

namespace {

bool fails() {
  static long calls = 0;
  int rank = 0, size = 0;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  PMPI_Comm_size(MPI_COMM_WORLD, &size);
  return rank == size - 1 && ++calls == std::strtol(std::getenv("FAILING_MPI_NUMBER"), nullptr, 10);
}

}  // namespace

extern "C" {

int MPI_Iallreduce(const void* from, void* to, int count, MPI_Datatype type, MPI_Op operation,
                   MPI_Comm ranks, MPI_Request* request) {
  return fails() ? MPI_ERR_OTHER
                 : PMPI_Iallreduce(from, to, count, type, operation, ranks, request);
}

int MPI_Bcast(void* data, int count, MPI_Datatype type, int root, MPI_Comm ranks) {
  return fails() ? MPI_ERR_OTHER : PMPI_Bcast(data, count, type, root, ranks);
}

int MPI_Send(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm ranks) {
  return fails() ? MPI_ERR_OTHER : PMPI_Send(data, count, type, to, tag, ranks);
}
}
