#include <fmt/format.h>

#include "cli/progress.hpp"
#include "cli/setting_options.hpp"
#include "cli/stopping.hpp"
#include "fit/fit_folder.hpp"
#include "fit/labels.hpp"
#include "islands/run.hpp"
#include "settings/catalog.hpp"

namespace ifsfit::cli {
namespace {

void warn_of_surprises(const Settings& chosen, const Settings& settings, const Target& target,
                       int ranks) {
  for (const std::string& warning : target.warnings) warn(warning);
  for (const auto& [name, value] : chosen.values) {
    if (!settings.has(name)) warn(name + " has no effect on this run");
  }
  if (const int side = target.picture.size.longer_side();
      chosen.has("run.mesh") && settings.has("run.mesh") && settings.count("run.mesh") > side) {
    warn(fmt::format("the mesh is finer than the picture; using {} cells", side));
  }
  if (const int islands = settings.count("islands.count"); islands < ranks) {
    warn(fmt::format("{} of {} ranks have no island; --islands sets their number", ranks - islands,
                     ranks));
  }
}

/// A shaded picture has no lit cells to count, so its densities are compared instead.
void print_match(const RunResult& result) {
  const Metrics& metrics = result.final_metrics;
  const auto& [verdict, reason, points, shading] = result.findings;
  fmt::print("{}{} maps, ", verdict.empty() ? "" : verdict + ": ", metrics.maps);
  if (shading) {
    const double blur = shading->exposure.blur;
    fmt::print("the densities agree to {:.1f}%{}\n", 100 * shading->agreement,
               blur >= 1 ? fmt::format(", at a blur of {:.1f} pixels", blur) : "");
  } else {
    fmt::print("IoU {:.4f}, {} mismatches, Hamming error {:.4f} (a blank picture: {:.4f}){}\n",
               metrics.intersection_over_union(), metrics.mismatches(), metrics.hamming(),
               metrics.blank_hamming(), points > 0 ? fmt::format(", with {} points", points) : "");
  }
  if (!reason.empty()) fmt::print("Why: {}\n", reason);
}

void print_result(const RunResult& result, const Settings& settings, const std::string& folder) {
  const Metrics& metrics = result.final_metrics;
  const History& history = result.history;
  print_match(result);
  fmt::print("{}: {} iterations, {} evaluations, {:.1f} s\n", settings.text("run.method"),
             history.last_iteration(), history.evaluations.back(), result.seconds);
  if (result.ending == Ending::kTimeLimit) {
    const bool local_cut = settings.has("local.iterations") &&
                           history.local_iterations() < settings.integer("local.iterations");
    fmt::print(
        "Stopped by the time limit; --iterations {}{} replays this run\n",
        history.search_iterations(),
        local_cut ? fmt::format(" --set local.iterations={}", history.local_iterations()) : "");
  }
  fmt::print("Results are in {}\n", folder);
  // Single dots, or a part out of sight, give even the true code a high Hamming error.
  const bool hamming_tells = !result.findings.shading && result.findings.verdict != "recovered";
  if (hamming_tells && metrics.hamming() >= metrics.blank_hamming()) {
    warn("by Hamming error, this fit is no better than a blank picture");
  }
}

/// Nothing if a signal stopped it. `folder` is the root's.
std::optional<RunResult> search(const Arguments& arguments, const Target& target,
                                const Settings& settings, const std::optional<FitFolder>& folder,
                                Ranks& ranks, ThreadPool& threads) {
  if (ranks.any(folder && folder->earlier_result()))
    return folder ? folder->earlier_result() : RunResult();
  ProgressBar bar;
  RunControl control;
  control.on_progress = [&](const Progress& progress) {
    bar.show(progress.done,
             fmt::format("iteration {}/{}  IoU {:.3f}  {} maps", progress.iteration,
                         progress.last_iteration, progress.best.intersection_over_union(),
                         progress.best.maps));
  };
  control.interrupted = [] { return stop_flag().load(); };
  control.checkpoint_seconds = checkpoint_seconds(arguments);
  on_root(ranks, [&] {
    folder->connect(control);
    if (control.resume_from) say("Resuming from a checkpoint\n");
  });
  control.seconds_withheld = arguments.since_start.seconds() + seconds_to_conclude(target);
  return run(target, settings, ranks, threads, control);
}

int run_fit(const Arguments& arguments, Ranks& ranks) {
  Settings chosen;
  Settings settings;
  Target target;
  int requested = 0;
  together(ranks, [&] {
    requested = requested_threads(arguments);
    checkpoint_seconds(arguments);
    chosen = chosen_settings(arguments);
    settings = resolve(chosen);
    target = read_target(arguments.text("PICTURE"), settings);
  });
  settings = settings_to_resume(arguments.text("--output"), target, chosen, settings, ranks, warn);
  const RunLabel label = label_run(target.name, target.id, settings);
  // Every rank read the picture itself, and a node may have a stale copy.
  require_same(ranks, label.id, "the picture or the settings differ");
  std::optional<FitFolder> folder;
  on_root(ranks, [&] {
    folder.emplace(arguments.text("--output"), label, arguments.has("--overwrite"), warn);
    warn_of_surprises(chosen, settings, target, ranks.size());
  });

  ThreadPool threads(threads_per_rank(ranks, requested));
  const std::optional<RunResult> result =
      search(arguments, target, settings, folder, ranks, threads);
  on_root(ranks, [&] {
    if (!result) return fmt::print("Stopped; the same command resumes\n");
    folder->write(target, settings, *result, provenance(ranks.size(), threads.size()), threads);
    print_result(*result, settings, arguments.text("--output"));
  });
  return result ? kDone : kResumable;
}

}  // namespace

Command fit_command() {
  return {
      .name = "fit",
      .summary = "Find the code of a picture, bare or under mpirun",
      .example = "mpirun -np 2 ifsfit fit fern.png -o out --method ga-pso --mesh 100",
      .options = with_setting_options({{"PICTURE", "", "the picture to fit", true},
                                       {"-o,--output", "DIR", "the folder for the results", true},
                                       {"--overwrite", "", "replace the results that are there"},
                                       checkpoint_option(),
                                       threads_option()},
                                      ""),
      .run_on_ranks = run_fit,
      .resumable = true};
}

}  // namespace ifsfit::cli
