#include "cluster/launcher.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <string>

#include "base/hash.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit {
namespace {

/// The first of these variables that is set, or an empty text.
std::string first_variable(std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (const char* value = std::getenv(name)) return value;
  }
  return "";
}

std::string rank_variable() {
  const std::string alone = first_variable({"IFSFIT_ALONE"});
  if (!alone.empty() && alone != "0") return "";
  return first_variable({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"});
}

}  // namespace

int launcher_rank() { return static_cast<int>(std::strtol(rank_variable().c_str(), nullptr, 10)); }

bool launched_with_others() {
  return !rank_variable().empty() &&
         first_variable({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) != "1";
}

void claim_task() {
  // The launcher makes this folder for its job, and removes it at the end.
  const std::string folder = first_variable({"PMIX_SERVER_TMPDIR"});
  const std::string job = first_variable({"PMIX_NAMESPACE"});
  if (folder.empty() || job.empty()) return;
  // Job names recur, but not with the same server.
  const std::string server = first_variable({"PMIX_SERVER_URI2"});
  const std::string mark =
      fmt::format("{}/ifsfit-{}-{}", folder, Hash().add(job).add(server).hex(), launcher_rank());
  const int file = ::open(mark.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  if (file >= 0) {
    ::close(file);
  } else if (errno == EEXIST) {
    throw InputError(
        "this task has used MPI already, and MPI cannot start twice; give each command its own "
        "mpirun or srun, or add --alone to run it in this task only");
  }
}

}  // namespace ifsfit
