#include "study/attempts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/clock.hpp"
#include "fit/labels.hpp"

namespace ifsfit {
namespace {

/// How long a stop waits for a step to end. It fits into Slurm's usual KillWait of 30 s.
constexpr double kStopPatience = 10;

/// A run that has a time limit fails if one step takes all of that, and then some. Its first and
/// last steps also prepare and score the whole picture, which no limit cuts.
double longest_step_of(const Settings& settings, const Target& target) {
  constexpr double kSpareSeconds = 3, kSpareForEachPixel = 5e-6;
  const double limit = settings.real("run.time_limit");
  if (limit == 0) return std::numeric_limits<double>::infinity();
  return limit + kSpareSeconds +
         kSpareForEachPixel * static_cast<double>(target.picture.size.area());
}

}  // namespace

Attempts::Attempts(const Plan& plan, const StudyOptions& options, const Warn& warn,
                   const std::vector<std::string>& continuations)
    : plan_(plan),
      launch_(options.launch),
      part_(options.part.number),
      warn_(warn),
      folder_(options.folder, warn),
      continuations_(folder_.continuations(), continuations,
                     [this](const std::string& message) { warn_once(message); }) {}

void Attempts::attempt(std::size_t run, Ranks& members, Workbench& bench,
                       const std::function<bool()>& stopped) {
  const std::string& id = plan_.ids[run];
  std::optional<RunResult> result;
  try {
    RunControl control;
    RunEquipment equipment;
    together(members, [&] {
      if (members.is_root()) control = control_of(run);
      if (!bench.threads) bench.threads = std::make_shared<ThreadPool>(bench.thread_count);
      equipment = {bench.reader.read(plan_.case_of(run)), bench.threads};
    });
    control.warn = [this](const std::string& message) { warn_once(message); };
    Supervision supervision = supervision_of(run, *equipment.target, members.is_root());
    supervision.stopped = stopped;
    result = run_supervised(equipment, plan_.settings(run), members, control, supervision);
  } catch (const RunGivenUp& hang) {
    bench.threads.reset();
    if (!members.is_root()) return;
    folder_.suspect(id);
    if (hang.after_stop)
      return warn_(plan_.describe(run) + " did not answer the stop, and saves no new checkpoint");
    return record_failure(run, hang.what() + std::string(", which is beyond run.time_limit"));
  } catch (const std::exception& error) {
    if (members.is_root()) record_failure(run, cause_of(error));
    if (members.is_root()) folder_.acquit(id);
    return;
  }
  if (!members.is_root()) return;
  // From here on, nothing is the run's fault.
  folder_.acquit(id);
  try {
    if (result) folder_.runs().keep(id, *result);
  } catch (const std::exception&) {
    folder_.clear_heartbeat(id);
    throw;
  }
  folder_.clear_heartbeat(id);
}

void Attempts::record_failure(std::size_t run, const std::string& cause) const {
  warn_(fmt::format("{} failed: {}", plan_.describe(run), cause.substr(0, cause.find('\n'))));
  folder_.record_failure(plan_.ids[run], cause);
  folder_.clear_heartbeat(plan_.ids[run]);
}

RunControl Attempts::control_of(std::size_t run) {
  const Settings settings = plan_.settings(run);
  const RunLabel label = label_run("", plan_.case_of(run).target_id, settings);
  RunControl control{.checkpoint_seconds = launch_.checkpoint_seconds};
  folder_.runs().connect(label.id, control);
  if (launch_.extend && !control.resume_from &&
      !continuations_.restore(label, Budget::of(settings), control) &&
      !told_of_fresh_start_.exchange(true)) {
    warn_(
        fmt::format("{} has no finished run of a smaller budget to go on from; it starts "
                    "anew, as do any others without one",
                    plan_.describe(run)));
  }
  if (launch_.keep_state) continuations_.keep(label, Budget::of(settings), control);
  folder_.beat(label.id, {part_});
  return control;
}

Supervision Attempts::supervision_of(std::size_t run, const Target& target, bool is_root) const {
  // Ever rarer, so that many ranks on long runs do not trouble a shared file system. The root of a
  // group waits while another member stalls, so that member speaks for the run.
  const auto beat = [this, run, is_root, clock = Stopwatch(), due = 0.5,
                     stalled = false](const Pulse& pulse) mutable {
    const bool changed = std::exchange(stalled, pulse.stalled > 0) != (pulse.stalled > 0);
    if (!changed && (clock.seconds() < due || !(is_root || stalled))) return;
    due = clock.seconds() + std::clamp(clock.seconds() / 10, 1.0, 30.0);
    folder_.beat(plan_.ids[run], {part_, pulse});
  };
  return {.patience = kStopPatience,
          .longest_step = longest_step_of(plan_.settings(run), target),
          .on_pulse = beat};
}

void Attempts::warn_once(const std::string& message) {
  const std::lock_guard lock(told_mutex_);
  if (told_.insert(message).second) warn_(message);
}

}  // namespace ifsfit
