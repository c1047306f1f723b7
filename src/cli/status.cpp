#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/progress.hpp"
#include "cli/study_tables.hpp"
#include "fit/labels.hpp"
#include "store/folder_lock.hpp"

namespace ifsfit::cli {
namespace {

void print_running(const Standing& standing, const Plan& plan) {
  constexpr std::size_t kMostListed = 20;
  std::size_t listed = 0;
  for (const auto& [run, heartbeat] : standing.running) {
    if (listed++ == kMostListed)
      return fmt::print("running: {} more\n", standing.running.size() - kMostListed);
    fmt::print("running: {}: {:.0f}%\n", printable(plan.describe(run)), 100 * heartbeat.done);
  }
}

void print_outlook(const Standing& standing, const StudyFolder& folder) {
  const bool at_work =
      !standing.running.empty() || FolderLock::taken(folder.path(), 0).value_or(false);
  if (standing.seconds_left) {
    fmt::print("About {} left\n", format_duration(*standing.seconds_left));
  } else if (at_work) {
    fmt::print("A job is at work; the time left is not yet known\n");
  } else if (standing.waiting > 0) {
    fmt::print("No job is at work; the same `study` or `submit` command resumes, from {}\n",
               counted(standing.checkpointed, "checkpoint"));
    if (standing.work_seconds) {
      fmt::print("At most about {} left, at one run at a time\n",
                 format_duration(*standing.work_seconds));
    }
  } else {
    fmt::print("No run is left to do{}\n",
               standing.failed.empty() ? "" : "; resuming tries the failed ones again");
  }
}

int run_status(const Arguments& arguments) {
  const StudyFolder folder(arguments.text("DIR"), warn);
  const Plan plan = folder.plan();
  const std::string snapshot = arguments.text("--snapshot");
  if (arguments.has("--snapshot")) require_writable(snapshot, arguments.has("--overwrite"));

  const Standing standing = Survey(folder, plan).look();
  if (arguments.has("--table")) print_statistics(folder, plan);
  fmt::print("{}\n", tally(standing, plan));
  print_running(standing, plan);
  print_failures(standing, plan);
  print_outlook(standing, folder);
  if (arguments.has("--snapshot")) {
    const auto written =
        folder.write_results(snapshot, plan, provenance(1, 1), [] { return false; });
    fmt::print("Wrote {} to {}\n", counted(written.value(), "run"), snapshot);
  }
  return kDone;
}

}  // namespace

Command status_command() {
  return {.name = "status",
          .summary = "Show how far a study is, also while it runs",
          .example = "ifsfit status out/quick --snapshot so-far.h5",
          .options = {{"DIR", "", "the study's folder", true},
                      {"--table", "", "print the statistics of the runs finished so far"},
                      {"--snapshot", "FILE", "write those runs in the layout of results.h5"},
                      {"--overwrite", "", "replace the snapshot if it exists"}},
          .run = run_status};
}

}  // namespace ifsfit::cli
