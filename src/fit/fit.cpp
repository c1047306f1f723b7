#include "ifsfit/study/fit.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/clock.hpp"
#include "cluster/affinity.hpp"
#include "fit/fit_folder.hpp"
#include "fit/hosted_fit.hpp"
#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"
#include "image/retarget.hpp"
#include "runs/attempt.hpp"
#include "runs/labels.hpp"
#include "runs/launching.hpp"
#include "search/registry.hpp"
#include "search/starting_code.hpp"
#include "settings/catalog.hpp"
#include "settings/former_defaults.hpp"
#include "truth/comparison.hpp"
#include "truth/true_code.hpp"

namespace ifsfit {
namespace {

void warn_of_surprises(const Settings& chosen, const Settings& settings, const Target& target,
                       const LaunchOptions& launch) {
  for (const std::string& warning : target.warnings) launch.warn(warning);
  if (settings.has("run.init")) std::ranges::for_each(starting_code_warnings(chosen), launch.warn);
  for (const auto& [name, value] : chosen.values) {
    if (!settings.has(name)) launch.warn(name + " has no effect on this run");
  }
  if (const int side = target.picture.size.longer_side();
      chosen.has("run.mesh") && settings.has("run.mesh") && settings.count("run.mesh") > side) {
    launch.warn(fmt::format("the mesh is finer than the picture; using {} cells", side));
  }
  const int islands = settings.count("islands.count"), ranks = launch.ranks->size();
  if (islands < ranks) {
    launch.warn(fmt::format("{} of {} ranks have no island; --islands sets their number",
                            ranks - islands, ranks));
  }
}

/// Nothing if it was cancelled. `folder` is the root's, if there is one.
std::optional<RunResult> search(Attempt attempt, const std::optional<FitFolder>& folder,
                                const LaunchOptions& launch, std::shared_ptr<ThreadPool>& threads) {
  Ranks& ranks = *launch.ranks;
  if (ranks.any(folder && folder->earlier_result()))
    return folder ? folder->earlier_result() : RunResult();
  if (folder) folder->connect(attempt);
  const AttemptResult outcome = attempt_run(attempt, launch, ranks, threads);
  if (outcome.event == RunEvent::kAbandon && ranks.is_root())
    launch.warn("the run did not answer the stop, and saves no new checkpoint");
  if (outcome.event == RunEvent::kStop || outcome.event == RunEvent::kAbandon) return {};
  if (outcome.event == RunEvent::kCrash)
    throw std::runtime_error("the run was given up: " + outcome.failure.message);
  if (outcome.event == RunEvent::kFail) outcome.failure.rethrow();
  // The code is small, and may still find room.
  if (outcome.storage_error) launch.warn(*outcome.storage_error);
  return ranks.is_root() ? from_bytes<RunResult>(outcome.result) : RunResult();
}

}  // namespace

Fit fit(const Target& target, const Settings& settings, int threads) {
  return run_fit(target, settings, {.launch = {.threads = std::max(threads, 0)}}).value();
}

std::optional<Fit> run_fit(const Target& target, const Settings& settings,
                           const FitOptions& options) {
  const std::shared_ptr<const Target> borrowed(std::shared_ptr<const Target>(), &target);
  return run_fit(borrowed, settings, options, {});
}

std::optional<Fit> run_fit(const std::shared_ptr<const Target>& shared, const Settings& wanted,
                           const FitOptions& options, const FitHost& host) {
  const Stopwatch clock(options.seconds_spent);
  const Target& given = *shared;
  LaunchOptions launch = completed(options.launch);
  Ranks& ranks = *launch.ranks;
  const bool writes = !options.folder.empty();
  const Settings chosen = with_defaults(wanted, given.settings);
  Settings settings;
  together(ranks, [&] {
    if (launch.extend && !writes) throw InputError("only a fit in a folder can be extended");
    require_consistent(given);
    settings = resolve(chosen);
    if (options.truth) require_drawable(*options.truth);
    take_true_maps(settings, options.truth, given.name);
    check_run_settings(settings);
  });
  FormerIdentity former;
  if (writes) former = former_identity(options.folder, given, chosen, settings, launch);
  settings = with_defaults(former.defaults, settings);
  std::shared_ptr<const Target> searched = shared;
  together(ranks, [&] {
    if (std::optional<Target> remade = retargeted(given, settings))
      searched = std::make_shared<const Target>(std::move(*remade));
  });
  const Target& target = *searched;
  const RunLabel label = label_run(target.name, target.id, settings, former.mask);
  // Every rank read the picture itself, and a node may have a stale copy.
  require_same(ranks, label.id, "the picture or the settings differ");

  launch.threads = threads_per_rank(ranks, launch.threads);
  std::optional<FitFolder> folder;
  on_root(ranks, [&] {
    if (writes) {
      folder.emplace(options.folder, label, launch).keep_inputs(target, settings, host.picture);
      folder->settle_provenance(
          Provenance::of_launch(ranks.size(), launch.threads, users_code_in(settings)));
    }
    warn_of_surprises(wanted, settings, target, launch);
  });
  auto threads = std::make_shared<ThreadPool>(launch.threads);
  constexpr double kPatienceOfHost = 0.1;  // its user has pressed Ctrl-C, and waits
  std::optional<RunResult> result =
      search({.label = label,
              .settings = settings,
              .target = [&] { return searched; },
              .stopped = launch.cancelled,
              .must_answer_stop = options.launch.cancelled && !host.interrupts_own_code,
              .patience = host.interrupts_own_code ? kPatienceOfHost : kStopPatience,
              .prologue = host.prologue,
              .seconds_withheld = clock.seconds() + (writes ? seconds_to_conclude(target) : 0),
              .on_progress = options.on_progress,
              .satisfied = options.satisfied},
             folder, launch, threads);
  if (!result) return {};
  std::optional<TruthScore> score;
  on_root(ranks, [&] {
    if (folder) {
      score = folder->write(target, options.truth, settings, *result, *threads);
    } else if (options.truth) {
      score = TruthComparison(*options.truth)(result->code());
    }
  });
  if (!ranks.is_root()) return Fit();
  Fit found = fit_of(std::move(*result), std::move(settings));
  if (score) found.against_truth = named_values(*score);
  return found;
}

}  // namespace ifsfit
