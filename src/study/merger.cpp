#include "study/merger.hpp"

#include <algorithm>
#include <system_error>

#include "base/name_set.hpp"
#include "fit/labels.hpp"

namespace ifsfit {
namespace {

RunScore score_of(const Plan& plan, std::size_t run, const RunResult& result) {
  return {plan.ids[run], plan.seed_of(run), result.final_metrics.intersection_over_union(),
          result.seconds};
}

/// The causes, by run number, of the runs that failed and have no score.
std::map<std::size_t, std::string> failures_beside(const std::map<std::size_t, RunScore>& scores,
                                                   const StudyFolder& folder, const Plan& plan) {
  const NameSet failed(folder.failed(), true);
  std::map<std::size_t, std::string> causes;
  for (std::size_t run = 0; run < plan.runs(); ++run) {
    if (scores.contains(run) || !failed.contains(plan.ids[run])) continue;
    if (const auto cause = folder.failure(plan.ids[run])) causes[run] = *cause;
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
Merger::Merger(const StudyFolder& folder, const Plan& plan, std::filesystem::path file)
    : folder_(folder),
      plan_(plan),
      file_(std::move(file)),
      built_(file_ == folder.results() ? folder.state() / "results.h5" : file_),
      writer_(built_, plan.config) {
  for (std::size_t run = 0; run < plan.runs(); ++run) missing_[plan.ids[run]] = run;
}

bool Merger::catch_up(const std::function<bool()>& stopped) {
  std::vector<std::size_t> runs;
  for (const std::string& id : names_in(folder_.runs().finished())) {
    if (const auto found = missing_.find(id); found != missing_.end())
      runs.push_back(found->second);
  }
  std::ranges::sort(runs);
  for (const std::size_t run : runs) {
    if (stopped()) return false;
    add(run);
  }
  if (!runs.empty()) writer_.begin_syncing();
  return true;
}

void Merger::add(std::size_t run) {
  missing_.erase(plan_.ids[run]);
  const std::optional<RunResult> result = folder_.runs().result(plan_.ids[run]);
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

std::vector<CaseScores> Merger::finish(const std::vector<NamedValue>& provenance) {
  const std::map<std::size_t, std::string> causes = failures_beside(scores_, folder_, plan_);
  std::vector<RunFailure> failed;
  for (const auto& [run, cause] : causes) failed.push_back({plan_.label(run), cause});
  writer_.describe_study(static_cast<std::int64_t>(plan_.runs()),
                         plan_.swept_columns(plan_.cases.back()), failed);
  writer_.finish(provenance);
  if (built_ != file_) {
    // Two parts of a job array may merge at once, and then one moves the other's equal file.
    std::error_code error, unknown;
    std::filesystem::rename(built_, file_, error);
    if (error && std::filesystem::exists(built_, unknown))
      throw std::system_error(error, "cannot write " + file_.string());
  }
  return by_case(plan_, scores_, causes);
}

std::vector<CaseScores> read_scores(const StudyFolder& folder, const Plan& plan) {
  std::map<std::size_t, RunScore> scores;
  for (std::size_t run = 0; run < plan.runs(); ++run) {
    if (const auto result = folder.runs().result(plan.ids[run]))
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
