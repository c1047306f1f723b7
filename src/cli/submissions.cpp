#include "cli/submissions.hpp"

#include <fmt/format.h>

#include <map>

#include "base/text.hpp"
#include "cli/process.hpp"

namespace ifsfit::cli {
namespace {

/// One file for each job, named as --parsable prints it.
std::filesystem::path submissions_in(const StudyFolder& folder) {
  return folder.state() / "submitted";
}

/// By the jobs' numbers, which rise.
std::map<double, Submission> recorded(const StudyFolder& folder) {
  std::map<double, Submission> all;
  for (const std::string& name : names_in(submissions_in(folder))) {
    if (const auto one = parse_submission(name)) all[parse_number(one->job).value_or(0)] = *one;
  }
  return all;
}

/// The states of the job's tasks in the queue, in lower case and each once; nothing without an
/// answer. A job counts only if its script lies in the folder, since numbers are used again, and a
/// folder may be a copy.
std::optional<std::set<std::string>> states_in_queue(const StudyFolder& folder,
                                                     const Submission& one) {
  // Given a single number, squeue fails for a job that it has forgotten. Given a list, it does not.
  std::vector<std::string> words{"squeue", "--noheader", "--format=%T %o",
                                 fmt::format("--jobs={0},{0}", one.job)};
  if (!one.cluster.empty()) words.push_back("--clusters=" + one.cluster);
  const std::optional<std::string> told = output_of(words);
  if (!told) return {};
  std::set<std::string> states;
  for (std::string_view lines = *told; !lines.empty();) {
    std::string_view line = take_until(lines, "\n");
    const std::string state = lower_case(std::string(take_until(line, " ")));
    const std::filesystem::path script(line);
    std::error_code not_ours;
    if (state == "pending" || state == "running" || state == "configuring" ||
        state == "suspended" || state.starts_with("requeue")) {
      if (equivalent(script.parent_path(), folder.path(), not_ours)) states.insert(state);
    }
  }
  return states;
}

}  // namespace

std::optional<Submission> parse_submission(std::string_view line) {
  constexpr std::string_view kSentence = "Submitted batch job ", kCluster = "on cluster ";
  if (line.starts_with(kSentence)) line.remove_prefix(kSentence.size());
  const std::string_view job = take_until(line, " ;");
  if (line.starts_with(kCluster)) line.remove_prefix(kCluster.size());
  if (job.empty() || job.find_first_not_of("0123456789") != job.npos ||
      line.find_first_of("/ ") != line.npos)
    return {};
  return Submission{std::string(job), std::string(line)};
}

void record_submission(const StudyFolder& folder, const Submission& submission) {
  constexpr std::size_t kMostKept = 20;  // `status` asks Slurm about each
  const auto file_of = [&](const Submission& one) {
    return submissions_in(folder) / (one.job + (one.cluster.empty() ? "" : ";" + one.cluster));
  };
  create_folder(submissions_in(folder));
  for (auto all = recorded(folder); all.size() >= kMostKept; all.erase(all.begin()))
    discard_file(file_of(all.begin()->second));
  write_in_place(file_of(submission), "");
}

QueueStatus queue_status(const StudyFolder& folder) {
  const std::map<double, Submission> all = recorded(folder);
  QueueStatus status;
  for (auto entry = all.rbegin(); entry != all.rend(); ++entry) {
    const std::string& job = entry->second.job;
    const bool is_awaited = entry == all.rbegin() && folder.awaits_job();
    const auto states = states_in_queue(folder, entry->second);
    if (!states) {
      if (is_awaited) status.queued.push_back("Job " + job + " was submitted, and has not begun");
      break;
    }
    if (!states->empty()) {
      status.queued.push_back(fmt::format("Job {} is in the queue: {}{}", job,
                                          joined({states->begin(), states->end()}, ", "),
                                          is_awaited ? "; it has not begun" : ""));
    } else if (is_awaited) {
      status.lost = job;
    }
  }
  return status;
}

}  // namespace ifsfit::cli
