#include "study/merger.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ifsfit/base/error.hpp"
#include "runs/labels.hpp"

namespace ifsfit {
namespace {

RunScore score_of(const Plan& plan, std::size_t run, const RunResult& result) {
  return {plan.ids[run], plan.seed_of(run), result.final_metrics.intersection_over_union(),
          result.seconds};
}

std::optional<RunResult> sound_result(const StudyFolder& folder, const std::string& id) {
  try {
    return folder.runs().result(id);
  } catch (const DamagedRecord& error) {
    folder.warn(error.what());
    return {};
  }
}

/// The causes, by run number, of the runs that failed and have no score.
std::map<std::size_t, std::string> failures_beside(const std::map<std::size_t, RunScore>& scores,
                                                   const StudyFolder& folder, const Plan& plan) {
  const RunCensus census(folder.runs(), {}, true);
  std::map<std::size_t, std::string> causes;
  for (std::size_t run = 0; run < plan.runs(); ++run) {
    if (scores.contains(run) || !census.has_ended(plan.ids[run])) continue;
    if (const RunStatus status = census.status_of(plan.ids[run]); has_failed(status.state))
      causes[run] = status.cause;
  }
  return causes;
}

std::vector<CaseScores> by_case(const Plan& plan, const std::map<std::size_t, RunScore>& scores,
                                const std::map<std::size_t, std::string>& failures) {
  std::vector<CaseScores> cases;
  for (const Case& one : plan.cases)
    cases.push_back({one.target, plan.configurations[one.configuration].swept});
  for (const auto& [run, score] : scores) cases[plan.case_index(run)].runs.push_back(score);
  for (const auto& [run, cause] : failures) ++cases[plan.case_index(run)].failed;
  return cases;
}

}  // namespace

// The folder's own file is built under state/, where `tidy` finds what a kill leaves of it.
Merger::Merger(const StudyFolder& folder, const Plan& plan,
               const std::optional<std::filesystem::path>& snapshot)
    : folder_(folder),
      plan_(plan),
      is_folders_own_(!snapshot),
      writer_(snapshot.value_or(folder.results()), plan.config, snapshot ? "" : folder.state()) {
  for (std::size_t run = 0; run < plan.runs(); ++run) unread_.insert(unread_.end(), run);
}

bool Merger::catch_up(const std::function<bool()>& stopped) {
  const std::vector<std::string> listed = folder_.runs().finished_ids();
  const std::unordered_set<std::string_view> finished(listed.begin(), listed.end());
  std::vector<std::size_t> runs;
  std::ranges::copy_if(unread_, std::back_inserter(runs),
                       [&](std::size_t run) { return finished.contains(plan_.ids[run]); });
  for (const std::size_t run : runs) {
    if (stopped()) return false;
    add(run);
    unread_.erase(run);
  }
  if (!runs.empty()) writer_.begin_syncing();
  return true;
}

void Merger::add(std::size_t run) {
  const std::optional<RunResult> result = sound_result(folder_, plan_.ids[run]);
  if (!result) return;
  const Case& one = plan_.case_of(run);
  if (targets_.insert(one.target_id).second) {
    Target target = folder_.target(one.target_id);
    target.name = one.target;
    writer_.add_target(target, plan_.truth_of(one));
  }
  RunLabel label = plan_.label(run);
  label.swept = plan_.swept_columns(one);
  writer_.add_run(label, *result, run);
  scores_[run] = score_of(plan_, run, *result);
}

void Merger::protect_earlier_results(const std::map<std::size_t, std::string>& failures) const {
  for (std::size_t run = 0; run < plan_.runs(); ++run) {
    if (scores_.contains(run) || failures.contains(run)) continue;
    throw std::runtime_error(fmt::format(
        "{} is not written, since the result of {} is missing or damaged; the same command, or "
        "that run's part, does the run again",
        folder_.results().string(), plan_.describe(run)));
  }
  if (failures.empty() || !is_there(folder_.results())) return;
  bool has_them = false;
  try {
    const hdf5::Group runs = open_results(folder_.results()).group("runs");
    has_them = std::ranges::any_of(failures,
                                   [&](const auto& one) { return runs.has(plan_.ids[one.first]); });
  } catch (const InputError&) {
    return;  // it is damaged, or no results file
  }
  if (has_them) folder_.set_results_aside("a run that the study had finished has now failed");
}

std::vector<CaseScores> Merger::finish(const std::vector<NamedValue>& provenance) {
  const std::map<std::size_t, std::string> causes = failures_beside(scores_, folder_, plan_);
  if (is_folders_own_) protect_earlier_results(causes);
  std::vector<RunFailure> failed;
  for (const auto& [run, cause] : causes) failed.push_back({plan_.label(run), cause});
  writer_.describe_study(static_cast<std::int64_t>(plan_.runs()),
                         plan_.swept_columns(plan_.cases.back()), failed);
  writer_.finish(provenance);
  return by_case(plan_, scores_, causes);
}

std::vector<CaseScores> read_scores(const StudyFolder& folder, const Plan& plan) {
  std::map<std::size_t, RunScore> scores;
  for (std::size_t run = 0; run < plan.runs(); ++run) {
    if (const auto result = sound_result(folder, plan.ids[run]))
      scores[run] = score_of(plan, run, *result);
  }
  return by_case(plan, scores, failures_beside(scores, folder, plan));
}

std::size_t write_snapshot(const StudyFolder& folder, const Plan& plan,
                           const std::filesystem::path& file) {
  Merger merger(folder, plan, file);
  merger.catch_up([] { return false; });
  std::size_t runs = 0;
  for (const CaseScores& one : merger.finish(folder.provenance().value_or(provenance(1, 1))))
    runs += one.runs.size();
  return runs;
}

}  // namespace ifsfit
