#pragma once

#include <string>
#include <vector>

#include "study/study_folder.hpp"

// The Slurm jobs that `submit` has queued for a study's folder.

namespace ifsfit::cli {

struct Submission {
  std::string job;
  std::string cluster;  ///< Empty for the default one.
};

/// Reads what sbatch prints, with or without --parsable.
std::optional<Submission> parse_submission(std::string_view line);
void record_submission(const StudyFolder& folder, const Submission& submission);

struct QueueStatus {
  /// A sentence for each of the folder's jobs that is in the queue, or may be.
  std::vector<std::string> queued;
  /// The latest job, if it has left the queue without having begun the study.
  std::optional<std::string> lost;
};

/// Asks squeue. Where that gives no answer, a job counts as queued until it begins.
QueueStatus queue_status(const StudyFolder& folder);

}  // namespace ifsfit::cli
