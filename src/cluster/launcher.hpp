#pragma once

#include <optional>
#include <string>

namespace ifsfit {

// What mpirun or srun has told this process, in its environment. None of it starts MPI.

/// 0 without a launcher, or if IFSFIT_ALONE is set.
int launcher_rank();

/// Whether this is one of several tasks, and IFSFIT_ALONE is not set.
bool launched_with_others();

/// The tasks that were started together, and this one's number, even if they cannot join.
int launcher_tasks();
int launcher_task();

/// By us or by anyone else in this process.
bool mpi_has_started();
/// The MPI that this program uses, as "Open MPI v4.1.4".
std::string mpi_library();
/// The value of srun's --mpi that this MPI mostly needs.
std::string srun_plugin();

/// Says so, with the cure, if the launcher started more tasks than the job has `ranks`.
std::optional<std::string> tasks_not_joined(int ranks);

/// Notes that this task joins the others. Throws InputError if an earlier process of the task has,
/// since MPI would abort the job.
void claim_task();

}  // namespace ifsfit
