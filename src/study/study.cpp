#include "ifsfit/study/study.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "fit/labels.hpp"
#include "fit/launching.hpp"
#include "ifsfit/base/error.hpp"
#include "store/folder_claim.hpp"
#include "study/background_merger.hpp"
#include "study/job.hpp"
#include "study/survey.hpp"

namespace ifsfit {
namespace {

/// Reports what `status` would. It costs rank 0 at most a hundredth of its time.
Ticker watch_progress(const StudyFolder& folder, const Plan& plan, const StudyOptions& options) {
  constexpr double kShortestPause = 0.5, kNeverAgain = 1e9;
  return {kShortestPause, [&, survey = Survey(folder, plan)]() mutable {
            const Stopwatch watch;
            try {
              options.on_progress(survey.look().progress());
            } catch (const std::exception& error) {
              options.launch.warn("progress is no longer shown: " + cause_of(error));
              return kNeverAgain;
            }
            return std::max(kShortestPause, 100 * watch.seconds());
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

/// Writes results.h5 if no run is outstanding. On the root.
StudyResult conclude(const StudyFolder& folder, const Plan& plan, StudyPart part,
                     std::unique_ptr<Merger> merger, const std::vector<NamedValue>& origin,
                     const std::atomic<bool>& stop) {
  const Standing standing = Survey(folder, plan).count();
  StudyResult result{
      .progress = standing.progress(), .failures = standing.failures(plan), .swept = plan.swept};
  if (standing.done + standing.failed.size() == plan.runs()) {
    if (!merger) merger = std::make_unique<Merger>(folder, plan, folder.results());
    if (merger->catch_up([&] { return stop.load(); })) {
      result.cases = merger->finish(origin);
      result.has_failures = std::ranges::any_of(
          result.cases, [&](const CaseScores& one) { return one.runs.size() < plan.seeds.size(); });
      return result;
    }
  }
  if (!stop && part.number == 0)
    throw std::runtime_error("finished runs have gone from " + folder.path().string());
  result.ending = stop ? StudyEnding::kCancelled : StudyEnding::kPartEnded;
  result.has_failures =
      std::ranges::any_of(standing.failed, [&](const auto& run) { return part.takes(run.first); });
  return result;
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

StudyResult run_study(const StudyOptions& given) {
  StudyOptions options = given;
  LaunchOptions& launch = options.launch = completed(given.launch);
  Ranks& ranks = *launch.ranks;
  const StudyFolder folder(options.folder, launch.warn);
  StudyFile study;
  together(ranks, [&] {
    require_valid(options.part);
    study = read_study(options.file, options.overrides);
    study.former_defaults = folder.former_defaults();
  });
  const Plan plan = make_plan(study, ranks, launch.warn);

  std::optional<FolderClaim> claim;
  on_root(ranks, [&] {
    prepare_folder(folder.path());
    claim.emplace(folder.path(), options.part.number, launch.inform);
    folder.require_usable(launch.overwrite);
    folder.tidy(options.part.number == 0);
    folder.adopt(plan, launch.extend);
  });
  launch.threads = threads_per_rank(ranks, launch.threads);
  Job job(study, plan, folder, options.part, launch);
  const std::size_t pending = job.prepare();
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
    result = conclude(folder, plan, options.part, background ? background->take() : nullptr, origin,
                      stop);
  });
  result.ending = from_bytes<StudyEnding>(ranks.broadcast(to_bytes(result.ending), 0));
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
