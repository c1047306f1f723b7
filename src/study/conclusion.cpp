#include "study/conclusion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "base/text.hpp"
#include "ifsfit/base/random.hpp"
#include "study/race/account.hpp"
#include "study/survey.hpp"

namespace ifsfit {
namespace {

/// Looks at the runs in a random order, and so meets an outstanding one soon, wherever they lie.
bool all_runs_ended(const StudyFolder& folder, const Plan& plan, StudyPart part) {
  const RunCensus census(folder.runs(), {}, false);
  std::vector<std::size_t> order(plan.runs());
  std::iota(order.begin(), order.end(), 0);
  Random random(part.number);
  for (int left = static_cast<int>(order.size()); left > 0; --left) {
    std::swap(order[random.below(left)], order[left - 1]);
    if (!census.has_ended(plan.ids[order[left - 1]])) return false;
  }
  return true;
}

/// A checkpoint grows with every iteration, so this changes whenever the part gets anywhere.
std::string reach_of(const StudyFolder& folder, const Plan& plan, StudyPart part,
                     const StudyStatus& own) {
  const RunCensus census(folder.runs(), {}, part.number == 0);
  std::uint64_t bytes = 0;
  for (const std::size_t run : plan.runs_of(part)) {
    if (census.has_checkpoint(plan.ids[run]))
      bytes += folder.runs().checkpoints().size_of(plan.ids[run]);
  }
  const std::size_t ended = own.done + own.failed.size();
  return ended + bytes == 0 ? "" : fmt::format("{} {}\n", ended, bytes);
}

StudyResult result_of(const StudyStatus& status, const Plan& plan, StudyEnding ending) {
  StudyResult result{.ending = ending,
                     .has_failures = !status.failed.empty(),
                     .progress = status.progress(),
                     .failures = status.failures(plan),
                     .swept = plan.swept};
  if (const std::optional<RaceStanding>& race = status.race) {
    result.race_findings = race_findings(plan, *race, status.done);
    if (race->ending != RaceEnding::kNotYet && status.done > 0)
      result.winner = plan.configurations[race->leader].swept;
  }
  return result;
}

/// Nothing if it was stopped.
std::optional<StudyResult> merge_all(const StudyFolder& folder, const Plan& plan,
                                     std::unique_ptr<Merger> merger, const Provenance& provenance,
                                     const std::atomic<bool>& stop) {
  if (!merger) merger = std::make_unique<Merger>(folder, plan);
  if (!merger->catch_up([&] { return stop.load(); })) return {};
  StudyResult result = result_of(Survey(folder, plan).count(), plan, StudyEnding::kComplete);
  folder.note_results_outdated();
  result.cases = merger->finish(provenance);
  folder.note_results_current(plan);
  result.has_failures |= std::ranges::any_of(result.cases, &CaseScores::failed);
  return result;
}

/// Another part may have found the study changed, and planned anew, since this one began.
Plan latest_plan(const StudyFolder& folder, const Plan& own, StudyPart part) {
  Plan latest = folder.sound_plan().value_or(own);
  if (latest.ids == own.ids) return latest;
  if (const std::size_t left = Survey(folder, latest, part).count().waiting; left > 0) {
    folder.warn(
        fmt::format("the study has changed since this part began, and now has {} more for it; run "
                    "part {} again",
                    counted(left, "run"), part.number));
  }
  return latest;
}

}  // namespace

StudyResult conclude(const StudyFolder& folder, const Plan& plan, StudyPart part,
                     std::unique_ptr<Merger> merger, const Provenance& provenance,
                     const std::atomic<bool>& stop) {
  const StudyStatus own = Survey(folder, plan, part).count();
  const bool whole = part.number == 0, ended = own.has_ended();
  if (!ended && !stop)
    throw std::runtime_error("finished runs have gone from " + folder.path().string());
  std::optional<StudyResult> complete;
  if (ended && whole && folder.has_current_results(plan)) {
    complete = result_of(own, plan, StudyEnding::kComplete);
    complete->cases = read_scores(folder, plan);
  } else if (ended && whole) {
    complete = merge_all(folder, plan, std::move(merger), provenance, stop);
  } else if (ended) {
    const Plan latest = latest_plan(folder, plan, part);
    if (!folder.has_current_results(latest) && all_runs_ended(folder, latest, part)) {
      folder.tidy(false);
      complete = merge_all(folder, latest, nullptr, provenance, stop);
    }
  }
  if (complete) return *complete;
  if (stop) folder.note_reach(part.number, reach_of(folder, plan, part, own));
  return result_of(own, plan, stop ? StudyEnding::kCancelled : StudyEnding::kPartEnded);
}

}  // namespace ifsfit
