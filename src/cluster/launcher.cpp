#include "cluster/launcher.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <boost/mpi/environment.hpp>
#include <boost/mpi/exception.hpp>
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

bool wants_to_be_alone() {
  const std::string alone = first_variable({"IFSFIT_ALONE"});
  return !alone.empty() && alone != "0";
}

std::string rank_variable() {
  return wants_to_be_alone()
             ? ""
             : first_variable({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "PALS_RANKID"});
}

std::string size_variable() {
  return first_variable({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"});
}

int number_in(const std::string& text) {
  return static_cast<int>(std::strtol(text.c_str(), nullptr, 10));
}

/// Leaves a mark in a folder that the launcher makes for its job, and removes at the end.
bool is_first_under_pmix() {
  const std::string folder = first_variable({"PMIX_SERVER_TMPDIR"});
  const std::string job = first_variable({"PMIX_NAMESPACE"});
  if (folder.empty() || job.empty()) return true;
  // Job names recur, but not with the same server.
  const std::string server = first_variable({"PMIX_SERVER_URI2"});
  const std::string mark =
      fmt::format("{}/ifsfit-{}-{}", folder, Hash().add(job).add(server).hex(), launcher_rank());
  const int file = ::open(mark.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  return file < 0 ? errno != EEXIST : ::close(file) == 0;
}

/// MPICH's launcher closes its line to a task when that ends MPI.
bool has_lost_pmi() {
  const std::string descriptor = first_variable({"PMI_FD"});
  pollfd line{.fd = descriptor.empty() ? -1 : number_in(descriptor)};
  return ::poll(&line, 1, 0) > 0 && (line.revents & POLLHUP) != 0;
}

}  // namespace

int launcher_rank() { return number_in(rank_variable()); }

bool launched_with_others() { return !rank_variable().empty() && size_variable() != "1"; }

int launcher_tasks() { return wants_to_be_alone() ? 1 : std::max(1, number_in(size_variable())); }

int launcher_task() {
  return rank_variable().empty() ? number_in(first_variable({"SLURM_PROCID"})) : launcher_rank();
}

bool mpi_has_started() { return boost::mpi::environment::initialized(); }

std::string mpi_library() {
  std::string text(MPI_MAX_LIBRARY_VERSION_STRING, '\0');
  int length = 0;
  BOOST_MPI_CHECK_RESULT(MPI_Get_library_version, (text.data(), &length));
  std::string name = text.substr(0, text.find_first_of(std::string_view(",\n\0", 3)));
  std::ranges::replace(name, '\t', ' ');
  return name;
}

std::string srun_plugin() { return mpi_library().starts_with("Open MPI") ? "pmix" : "pmi2"; }

std::optional<std::string> tasks_not_joined(int ranks) {
  if (launcher_tasks() <= ranks) return {};
  return fmt::format(
      "{} tasks were started, but each is alone: they did not join into one MPI job. Use the "
      "mpirun of the MPI that ifsfit was built with, {}, or give srun an --mpi that fits it, such "
      "as {}",
      launcher_tasks(), mpi_library(), srun_plugin());
}

void claim_task() {
  if (!is_first_under_pmix() || has_lost_pmi()) {
    throw InputError(
        "this task has used MPI already, and MPI cannot start twice; give each command its own "
        "mpirun or srun, or add --alone to run it in this task only");
  }
}

}  // namespace ifsfit
