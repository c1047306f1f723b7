#include <fmt/format.h>

#include "base/text.hpp"
#include "cli/command.hpp"
#include "cli/progress.hpp"
#include "cli/study_tables.hpp"
#include "cli/submissions.hpp"
#include "study/merger.hpp"
#include "study/race/account.hpp"
#include "study/survey.hpp"

namespace ifsfit::cli {
namespace {

void print_some(const char* kind, const std::vector<std::string>& lines) {
  constexpr std::size_t kMostListed = 20;
  for (std::size_t i = 0; i < std::min(lines.size(), kMostListed); ++i)
    fmt::print("{}: {}\n", kind, printable(lines[i]));
  if (lines.size() > kMostListed) fmt::print("{}: {} more\n", kind, lines.size() - kMostListed);
}

void print_unended(const StudyStatus& status, const Plan& plan) {
  std::vector<std::string> running, stalled, waiting;
  for (const auto& [run, pulse] : status.running) {
    if (pulse.stalled > 0) {
      stalled.push_back(plan.describe(run) + ": no progress for " + format_duration(pulse.stalled));
    } else {
      running.push_back(fmt::format("{}: {:.0f}%", plan.describe(run), 100 * pulse.done));
    }
  }
  for (const std::size_t run : status.interrupted)
    waiting.push_back(plan.describe(run) + ": a job left it unended, so it goes on first");
  for (const std::size_t run : status.suspects)
    waiting.push_back(plan.describe(run) + ": it may crash or hang, so it runs last");
  print_some("running", running);
  print_some("stalled", stalled);
  print_some("waiting", waiting);
}

/// Returns whether any job is in the queue.
bool print_queue(const StudyFolder& folder) {
  const auto [queued, lost] = queue_status(folder);
  for (const std::string& sentence : queued) fmt::print("{}\n", sentence);
  if (lost) fmt::print("Job {} has left the queue without beginning; its log may say why\n", *lost);
  return !queued.empty();
}

void print_outlook(const StudyStatus& status, const StudyFolder& folder) {
  const bool may_be_queued = !status.has_ended() || !status.failed.empty() || folder.awaits_job();
  if (status.jobs.empty() && may_be_queued && print_queue(folder)) return;
  const char* scope = status.race ? " for the runs that the race has chosen so far" : "";
  if (status.seconds_left) {
    fmt::print("About {} left{}\n", format_duration(*status.seconds_left), scope);
  } else if (!status.jobs.empty()) {
    fmt::print("A job is at work; the time left is not yet known\n");
  } else if (!status.has_ended()) {
    fmt::print("No job is at work; the same `study` or `submit` command resumes, from {}\n",
               counted(status.checkpointed, "checkpoint"));
    if (status.work_seconds) {
      fmt::print("About {} left{}, at one run at a time\n", format_duration(*status.work_seconds),
                 scope);
    }
  } else {
    fmt::print("No run is left to do{}\n",
               status.failed.empty() ? "" : "; resuming tries the failed ones again");
  }
}

int run_status(const Arguments& arguments) {
  const StudyFolder folder(arguments.text("DIR"), warn);
  if (!folder.has_plan() && !arguments.has("--snapshot") && print_queue(folder)) return kDone;
  const Plan plan = folder.plan();
  const std::string snapshot = arguments.text("--snapshot");
  if (arguments.has("--snapshot")) require_writable(snapshot, arguments.has("--overwrite"));

  // A few beats suffice, since a wrong word here does no harm: a second job listens longer.
  constexpr double kSilence = 5;
  Survey survey(folder, plan, {}, kSilence);
  for (const std::string& host : survey.listen())
    say(fmt::format("A job on {} has given no sign of life for {} s\n", printable(host), kSilence));
  const StudyStatus status = survey.look();
  if (arguments.has("--table")) print_statistics(plan.swept, read_scores(folder, plan));
  fmt::print("{}\n", tally(status.progress()));
  print_unended(status, plan);
  print_failures(status.failures(plan));
  if (status.race) {
    for (const std::string& drop : race_drops(plan, *status.race))
      fmt::print("dropped: {}\n", printable(drop));
    for (const std::string& finding : race_findings(plan, *status.race, status.done))
      fmt::print("{}\n", printable(finding));
  }
  print_outlook(status, folder);
  if (arguments.has("--snapshot"))
    fmt::print("Wrote {} to {}\n", counted(write_snapshot(folder, plan, snapshot), "run"),
               snapshot);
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
