#include "store/job_watch.hpp"

#include <fmt/format.h>

#include <atomic>
#include <charconv>

#include "base/files.hpp"
#include "base/process_id.hpp"
#include "base/text.hpp"

namespace ifsfit {
namespace {

constexpr std::string_view kJobPrefix = ".job-";
constexpr std::string_view kWorking = "working", kAsking = "asking ";

/// Tells a folder from its copy, on one machine.
std::uint64_t inode_of(const std::filesystem::path& folder) {
  return status_of(folder).value_or(FileStatus()).inode;
}

struct JobName {
  int part = 0;
  std::uint64_t inode = 0;
  ProcessId process;
};

std::optional<JobName> parse_job_name(std::string_view name) {
  if (!name.starts_with(kJobPrefix)) return {};
  name.remove_prefix(kJobPrefix.size());
  const auto take = [&](auto& number) {
    const std::string_view digits = take_until(name, "-");
    return std::from_chars(digits.data(), digits.data() + digits.size(), number).ec == std::errc();
  };
  JobName job;
  if (!take(job.part) || !take(job.inode)) return {};
  const std::optional<ProcessId> process = ProcessId::parse(name);
  if (!process) return {};
  job.process = *process;
  return job;
}

}  // namespace

std::string JobSign::new_name(const std::filesystem::path& folder, int part) {
  static std::atomic<int> jobs_of_process = 0;
  return fmt::format("{}{}-{}-{}-{}", kJobPrefix, part, inode_of(folder), ProcessId::own().text(),
                     jobs_of_process++);
}

std::string JobSign::content(bool working, std::uint64_t beat) {
  return fmt::format("{} {:012} {}\n", working ? kWorking : kAsking, beat, host_name());
}

std::vector<JobSign> JobWatch::look(int part) {
  std::vector<JobSign> jobs;
  dead_.clear();
  for (const auto& [name, is_plain_file] : entries_of(folder_)) {
    const std::optional<JobName> job = parse_job_name(name);
    if (!job || (part != 0 && job->part != 0 && job->part != part)) continue;
    // Opening a file makes NFS ask the server for its present content.
    const std::optional<std::string> file = read_if_there(folder_ / name);
    if (!file) continue;  // the job has just ended
    const std::string content = file->substr(0, file->find('\n'));

    Heard& heard = heard_.try_emplace(name, Heard{content, Stopwatch()}).first->second;
    if (heard.content != content) heard = {content, Stopwatch(), true};
    const std::optional<bool> alive = job->process.is_alive();
    const bool is_copy = alive && job->inode != inode_of(folder_);
    if (is_copy || !alive.value_or(heard.since_change.seconds() < silence_)) {
      dead_.push_back(name);
      continue;
    }
    jobs.push_back({.file = name,
                    .part = job->part,
                    .host = valid_utf8(content.substr(content.rfind(' ') + 1)),
                    .working = content.starts_with(kWorking),
                    .certain = alive.has_value() || heard.changed});
  }
  return jobs;
}

}  // namespace ifsfit
