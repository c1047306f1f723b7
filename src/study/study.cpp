#include "ifsfit/study/study.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "cluster/affinity.hpp"
#include "cluster/launcher.hpp"
#include "ifsfit/base/error.hpp"
#include "runs/launching.hpp"
#include "search/registry.hpp"
#include "store/folder_claim.hpp"
#include "study/background_merger.hpp"
#include "study/conclusion.hpp"
#include "study/job.hpp"
#include "study/survey.hpp"

namespace ifsfit {
namespace {

/// Reports what `status` would. It costs rank 0 at most a hundredth of its time. The many parts
/// of a job array look ever more rarely, so that together they do not trouble the file system.
Ticker watch_progress(const StudyFolder& folder, const Plan& plan, const StudyOptions& options) {
  // Static, since the ticker refers to them after this function has returned.
  static constexpr double kShortestPause = 0.5, kLongestPartPause = 120, kPauseAfterError = 60;
  return {kShortestPause,
          [&, survey = Survey(folder, plan, options.part), age = Stopwatch()]() mutable {
            const Stopwatch watch;
            try {
              options.on_progress(survey.look().progress());
            } catch (const std::exception& error) {
              options.launch.warn("progress is not shown for a minute: " + cause_of(error));
              return kPauseAfterError;
            }
            const double part_pause = std::min(age.seconds(), kLongestPartPause);
            return std::max(
                {kShortestPause, 100 * watch.seconds(), options.part.number > 0 ? part_pause : 0});
          }};
}

/// Raises `stop` soon after the caller's function says so.
Ticker watch_for_cancel(const LaunchOptions& launch, std::atomic<bool>& stop) {
  constexpr double kPause = 0.01;  // a launcher may kill a rank 0.25 s after its signal
  return {0, [&] {
            try {
              if (!stop && launch.cancelled()) stop = true;
            } catch (const std::exception&) {
              stop = true;
            }
            return kPause;
          }};
}

/// A launch that has nothing to run leaves the credit with the machine that did the work.
Provenance settle_provenance(const StudyFolder& folder, const Plan& plan, const Job& job,
                             const StudyOptions& options) {
  const LaunchOptions& launch = options.launch;
  std::vector<std::string> users_code;
  for (const Configuration& one : plan.configurations)
    std::ranges::copy(users_code_in(one.settings), std::back_inserter(users_code));
  Provenance own = Provenance::of_launch(launch.ranks->size(), launch.threads, users_code);
  // A part does not see the work of the others.
  const bool may_go_on = job.has_earlier_work() || launch.extend || options.part.number > 0;
  const std::optional<Provenance> earlier = may_go_on ? folder.provenance() : std::nullopt;
  if (earlier) own = own.after(*earlier, launch.warn);
  if (job.pending() == 0) return earlier.value_or(own);
  folder.keep_provenance(own);
  return own;
}

/// The parts of an array that began before the study was edited have done their shares of the old
/// plan. Nothing tells which those are, so the user hears which parts the new plan needs.
void warn_of_other_parts(const StudyFolder& folder, const Plan& plan, StudyPart part) {
  constexpr std::size_t kMostNamed = 20;
  const RunCensus census(folder.runs(), {}, true);
  std::set<std::size_t> parts;
  std::size_t runs = 0;
  for (std::size_t run = 0; run < plan.runs(); ++run) {
    if (part.takes(run) || census.has_ended(plan.ids[run])) continue;
    ++runs;
    parts.insert(run % part.count + 1);
  }
  std::vector<std::string> names;
  for (const std::size_t number : parts) {
    if (names.size() <= kMostNamed)
      names.push_back(names.size() < kMostNamed ? std::to_string(number) : "...");
  }
  if (runs == 0) return;
  folder.warn(fmt::format(
      "the study has changed, and now has {} to do in other parts ({}). Any of those parts that "
      "began before the change must be run again",
      counted(runs, "run"), joined(names, ", ")));
}

void take_over(const StudyFolder& folder, const PlannedStudy& study, const StudyOptions& options) {
  const bool whole = options.part.number == 0;
  folder.require_usable(options.launch.overwrite);
  if (whole) folder.tidy(true);
  folder.create_folders();
  // If no part has begun since the array was submitted, they will all see the change.
  if (!study.is_stored && folder.adopt(study.plan, options.launch.extend) && !whole &&
      !folder.awaits_job()) {
    warn_of_other_parts(folder, study.plan, options.part);
  }
  folder.note_job_awaited(false);
}

/// What all ranks learn of a launch's end.
struct SharedEnding {
  StudyEnding ending = StudyEnding::kComplete;
  bool has_failures = false;

  void transfer(Archive& archive) { archive(ending, has_failures); }
};

}  // namespace

StudyResult run_study(const StudyOptions& options) {
  return run_study(options, fork_server_for(options.folder).get());
}

StudyResult run_study(const StudyOptions& given, const ForkServer* fork_server) {
  StudyOptions options = given;
  LaunchOptions& launch = options.launch = completed(given.launch);
  Ranks& ranks = *launch.ranks;
  const StudyFolder folder(options.folder, launch.warn, options.part.number);
  const PlannedStudy study = plan_study(options, ranks, launch.warn);
  const Plan& plan = study.plan;

  std::optional<FolderClaim> claim;
  on_root(ranks, [&] {
    prepare_folder(folder.path());
    claim.emplace(folder.path(), options.part.number, launch.inform,
                  tasks_not_joined(ranks.size()));
    take_over(folder, study, options);
  });
  launch.threads = threads_per_rank(ranks, launch.threads);
  Job job(study, folder, options, fork_server);
  const std::size_t pending = job.pending();
  Provenance origin;
  std::optional<BackgroundMerger> background;
  on_root(ranks, [&] {
    origin = settle_provenance(folder, plan, job, options);
    launch.inform(fmt::format("{} of {}{} to do, on {} of {}", pending,
                              counted(folder.chosen_runs(plan).size(), "run"),
                              plan.race ? " chosen so far" : "", counted(ranks.size(), "rank"),
                              counted(launch.threads, "thread")));
    // Of a job array, only the last part to end merges, and no part knows that beforehand.
    if (options.part.number == 0 && pending > 0) background.emplace(folder, plan);
  });

  std::atomic<bool> stop = false;
  const Ticker cancelling = watch_for_cancel(launch, stop);
  {
    std::optional<Ticker> progress;
    if (ranks.is_root() && options.on_progress) progress = watch_progress(folder, plan, options);
    job.work(stop);
  }

  StudyResult result;
  on_root(ranks, [&] {
    result = conclude(folder, plan, options.part, background ? background->take() : nullptr, origin,
                      stop);
  });
  const SharedEnding shared = from_root(ranks, SharedEnding{result.ending, result.has_failures});
  result.ending = shared.ending;
  result.has_failures = shared.has_failures;
  return result;
}

Fit read_study_run(const std::filesystem::path& path, const std::string& id) {
  const StudyFolder folder(path, [](const std::string& damage) { throw InputError(damage); });
  const Plan plan = folder.plan();
  const auto run = static_cast<std::size_t>(std::ranges::find(plan.ids, id) - plan.ids.begin());
  std::optional<RunResult> result;
  try {
    if (run < plan.runs()) result = folder.runs().result(id);
  } catch (const DamagedRecord& error) {
    throw InputError(error.what());
  }
  if (!result) throw InputError(fmt::format("{} has no finished run {}", path.string(), id));
  return fit_of(std::move(*result), plan.settings(run));
}

}  // namespace ifsfit
