#include <fmt/format.h>

#include <algorithm>
#include <condition_variable>
#include <thread>

#include "cli/progress.hpp"
#include "cli/setting_options.hpp"
#include "cli/study_options.hpp"
#include "cli/study_tables.hpp"
#include "fit/labels.hpp"
#include "ifsfit/base/error.hpp"
#include "store/folder_lock.hpp"
#include "study/job.hpp"

namespace ifsfit::cli {
namespace {

Part requested_part(const Arguments& arguments) {
  if (!arguments.has("--part")) return {};
  const std::string text = arguments.text("--part");
  const std::size_t slash = text.find('/');
  if (slash == std::string::npos) throw InputError("--part must look like 2/8, but is " + text);
  const auto number = [](const char* name, const std::string& typed, double high) {
    return static_cast<int>(
        std::get<std::int64_t>(Setting::integer(name, 1, 1, high, "").parsed(typed)));
  };
  const int count = number("the N of --part K/N", text.substr(slash + 1), kMaxStudyRuns);
  return {number("the K of --part K/N", text.substr(0, slash), count), count};
}

/// Shows what `status` would, until told to stop. It costs rank 0 at most a hundredth of its time.
void show_progress(const std::stop_token& token, const StudyFolder& folder, const Plan& plan) {
  Survey survey(folder, plan);
  ProgressBar bar;
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any never;
  std::chrono::duration<double> pause(0.5);
  try {
    while (!never.wait_for(lock, token, pause, [&] { return token.stop_requested(); })) {
      const Stopwatch watch;
      const Standing standing = survey.look();
      auto done = static_cast<double>(standing.done + standing.failed.size());
      for (const auto& [run, heartbeat] : standing.running) done += heartbeat.done;
      bar.show(done / static_cast<double>(plan.runs()), tally(standing, plan),
               standing.seconds_left);
      pause = std::chrono::duration<double>(std::max(0.5, 100 * watch.seconds()));
    }
  } catch (const std::exception& error) {
    warn("progress is no longer shown: " + cause_of(error));
  }
}

/// Merges the runs if none is outstanding, and reports. On the root.
int conclude(const StudyFolder& folder, const Plan& plan, Part part,
             const std::vector<NamedValue>& origin) {
  const Standing standing = Survey(folder, plan).look();
  const bool complete = standing.done + standing.failed.size() == plan.runs();
  std::optional<std::size_t> merged;
  if (complete) {
    merged =
        folder.write_results(folder.results(), plan, origin, [] { return stop_flag().load(); });
  }
  if (merged) print_statistics(folder, plan);
  print_failures(standing, plan);
  fmt::print("{}\n", tally(standing, plan));
  if (merged) {
    fmt::print("Results are in {}\n", folder.results().string());
    return *merged == plan.runs() ? kDone : kFailure;
  }
  if (stop_flag()) {
    fmt::print("Stopped; the same command resumes\n");
    return kResumable;
  }
  if (part.number == 0)
    throw std::runtime_error("finished runs have gone from " + folder.path().string());
  fmt::print("Part {} of {} has ended; the last to end writes the results\n", part.number,
             part.count);
  const bool failed =
      std::ranges::any_of(standing.failed, [&](const auto& run) { return part.takes(run.first); });
  return failed ? kFailure : kDone;
}

int run_study(const Arguments& arguments, Ranks& ranks) {
  const StudyFolder folder(arguments.text("--output"), warn);
  StudyFile study;
  JobOptions options{.warn = warn};
  together(ranks, [&] {
    options.part = requested_part(arguments);
    options.threads = requested_threads(arguments);
    options.checkpoint_seconds = checkpoint_seconds(arguments);
    study = read_study(arguments.text("STUDY"), arguments.all("--set"));
    study.former_defaults = folder.former_defaults();
  });
  const Plan plan = make_plan(study, ranks, warn);
  if (arguments.has("--dry-run")) {
    on_root(ranks, [&] { print_plan(plan); });
    return kDone;
  }

  std::optional<FolderLock> lock;
  on_root(ranks, [&] {
    prepare_folder(folder.path());
    lock.emplace(folder.path(), options.part.number);
    if (!lock->held())
      warn("this file system has no locks, so a second job here would repeat work");
    folder.require_usable(arguments.has("--overwrite"));
    if (lock->alone()) folder.tidy();
    folder.adopt(plan);
  });
  options.threads = threads_per_rank(ranks, options.threads);
  Job job(study, plan, folder, ranks, options);
  const std::size_t pending = job.prepare();
  {
    std::jthread progress;
    if (ranks.is_root()) {
      say(fmt::format("{} of {} to do, on {} of {}\n", pending, counted(plan.runs(), "run"),
                      counted(ranks.size(), "rank"), counted(options.threads, "thread")));
      progress = std::jthread(show_progress, std::cref(folder), std::cref(plan));
    }
    job.work(stop_flag());
  }
  if (ranks.any(stop_flag())) stop_flag() = true;

  int status = kResumable;
  on_root(ranks, [&] {
    status = conclude(folder, plan, options.part, provenance(ranks.size(), options.threads));
  });
  return ranks.minimum(status);
}

}  // namespace

Command study_command() {
  return {.name = "study",
          .summary = "Run targets x swept settings x seeds; the same command resumes",
          .example = "mpirun -np 2 ifsfit study configs/quick.toml -o out/quick",
          .options = with_study_options(
              {{"--dry-run", "", "check the study and list its plan"},
               {"--part", "K/N", "do only the K-th of N shares, as a task of a job array"},
               threads_option()}),
          .run_on_ranks = run_study,
          .resumable = true};
}

}  // namespace ifsfit::cli
