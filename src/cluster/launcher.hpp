#pragma once

namespace ifsfit {

// What mpirun or srun has told this process, in its environment. Neither starts MPI.

/// 0 without a launcher, or if IFSFIT_ALONE is set.
int launcher_rank();

/// Whether this is one of several tasks, and IFSFIT_ALONE is not set.
bool launched_with_others();

/// Notes that this task joins the others. Throws InputError if an earlier process of the task has,
/// since MPI would abort the job.
void claim_task();

}  // namespace ifsfit
