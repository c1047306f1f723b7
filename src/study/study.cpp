#include "ifsfit/study/study.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "cluster/affinity.hpp"
#include "fit/labels.hpp"
#include "fit/launching.hpp"
#include "ifsfit/base/error.hpp"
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
  constexpr double kShortestPause = 0.5, kLongestPartPause = 120, kNeverAgain = 1e9;
  return {kShortestPause,
          [&, survey = Survey(folder, plan, options.part), age = Stopwatch()]() mutable {
            const Stopwatch watch;
            try {
              options.on_progress(survey.look().progress());
            } catch (const std::exception& error) {
              options.launch.warn("progress is no longer shown: " + cause_of(error));
              return kNeverAgain;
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
std::vector<NamedValue> settle_provenance(const StudyFolder& folder, bool works,
                                          const LaunchOptions& launch) {
  std::vector<NamedValue> own = provenance(launch.ranks->size(), launch.threads);
  if (!works) return folder.provenance().value_or(own);
  folder.keep_provenance(own);
  return own;
}

void require_valid(StudyPart part) {
  Setting::integer("the number of parts", 1, 1, kMaxStudyRuns, "").checked(part.count);
  Setting::integer("the part", 0, 0, part.count, "").checked(part.number);
}

}  // namespace

StudyResult run_study(const StudyOptions& options) {
  return run_study(options, quarantine_for(options.folder).get());
}

StudyResult run_study(const StudyOptions& given, const Quarantine* quarantine) {
  StudyOptions options = given;
  LaunchOptions& launch = options.launch = completed(given.launch);
  Ranks& ranks = *launch.ranks;
  const StudyFolder folder(options.folder, launch.warn);
  together(ranks, [&] { require_valid(options.part); });
  const PlannedStudy study = plan_study(options, ranks, launch.warn);
  const Plan& plan = study.plan;

  std::optional<FolderClaim> claim;
  on_root(ranks, [&] {
    prepare_folder(folder.path());
    claim.emplace(folder.path(), options.part.number, launch.inform);
    folder.require_usable(launch.overwrite);
    if (options.part.number == 0) folder.tidy(true);
    folder.create_folders();
    if (!study.is_stored) folder.adopt(plan, launch.extend);
  });
  launch.threads = threads_per_rank(ranks, launch.threads);
  Job job(study, folder, options, quarantine);
  const std::size_t pending = job.pending();
  std::vector<NamedValue> origin;
  std::optional<BackgroundMerger> background;
  on_root(ranks, [&] {
    origin = settle_provenance(folder, pending > 0, launch);
    launch.inform(fmt::format("{} of {} to do, on {} of {}", pending, counted(plan.runs(), "run"),
                              counted(ranks.size(), "rank"), counted(launch.threads, "thread")));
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
  if (ranks.any(stop)) stop = true;

  StudyResult result;
  on_root(ranks, [&] {
    result = conclude(folder, study, options.part, background ? background->take() : nullptr,
                      origin, stop);
  });
  result.ending = from_root(ranks, result.ending);
  result.has_failures = ranks.any(result.has_failures);
  return result;
}

Fit read_study_run(const std::filesystem::path& path, const std::string& id) {
  const StudyFolder folder(path, [](const std::string& damage) { throw InputError(damage); });
  const Plan plan = folder.plan();
  const auto run = static_cast<std::size_t>(std::ranges::find(plan.ids, id) - plan.ids.begin());
  std::optional<RunResult> result = run < plan.runs() ? folder.runs().result(id) : std::nullopt;
  if (!result) throw InputError(fmt::format("{} has no finished run {}", path.string(), id));
  return fit_of(std::move(*result), plan.settings(run));
}

}  // namespace ifsfit
