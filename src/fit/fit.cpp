#include "ifsfit/study/fit.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/clock.hpp"
#include "cluster/affinity.hpp"
#include "fit/fit_folder.hpp"
#include "fit/labels.hpp"
#include "fit/launching.hpp"
#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"
#include "image/retarget.hpp"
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
std::optional<RunResult> search(const Target& target, const Settings& settings,
                                const std::optional<FitFolder>& folder, RunControl control,
                                const LaunchOptions& launch, ThreadPool& threads) {
  Ranks& ranks = *launch.ranks;
  if (ranks.any(folder && folder->earlier_result()))
    return folder ? folder->earlier_result() : RunResult();
  control.interrupted = launch.cancelled;
  control.warn = launch.warn;
  control.checkpoint_seconds = launch.checkpoint_seconds;
  on_root(ranks, [&] {
    if (folder) folder->connect(settings, control);
  });
  return run(target, settings, ranks, threads, control);
}

}  // namespace

Fit fit(const Target& target, const Settings& settings, int threads) {
  return run_fit(target, settings, {.launch = {.threads = std::max(threads, 0)}}).value();
}

std::optional<Fit> run_fit(const Target& given, const Settings& wanted, const FitOptions& options) {
  const Stopwatch clock(options.seconds_spent);
  const LaunchOptions launch = completed(options.launch);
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
  if (writes) settings = settings_to_resume(options.folder, given, chosen, settings, launch);
  std::optional<Target> remade;
  together(ranks, [&] { remade = retargeted(given, settings); });
  const Target& target = remade ? *remade : given;
  const RunLabel label = label_run(target.name, target.id, settings);
  // Every rank read the picture itself, and a node may have a stale copy.
  require_same(ranks, label.id, "the picture or the settings differ");

  std::optional<FitFolder> folder;
  on_root(ranks, [&] {
    if (writes) folder.emplace(options.folder, label, launch);
    warn_of_surprises(wanted, settings, target, launch);
  });
  ThreadPool threads(threads_per_rank(ranks, launch.threads));
  const RunControl control{
      .seconds_withheld = clock.seconds() + (writes ? seconds_to_conclude(target) : 0),
      .on_progress = options.on_progress,
      .satisfied = options.satisfied};
  std::optional<RunResult> result = search(target, settings, folder, control, launch, threads);
  if (!result) return {};
  std::optional<TruthScore> score;
  on_root(ranks, [&] {
    if (folder) {
      score = folder->write(target, options.truth, settings, *result,
                            provenance(ranks.size(), threads.size()), threads);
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
