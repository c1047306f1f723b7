#include "study/merger.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/hash.hpp"
#include "ifsfit/base/error.hpp"
#include "runs/labels.hpp"
#include "settings/config_file.hpp"
#include "store/inputs.hpp"
#include "study/race/account.hpp"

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
  for (const std::size_t run : folder.chosen_runs(plan)) {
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
  for (const auto& [run, score] : scores) {
    if (!plan.confirms(run)) cases[plan.case_index(run)].runs.push_back(score);
  }
  for (const auto& [run, cause] : failures) {
    if (!plan.confirms(run)) ++cases[plan.case_index(run)].failed;
  }
  return cases;
}

}  // namespace

// The folder's own file is built under state/, where `tidy` finds what a kill leaves of it.
Merger::Merger(const StudyFolder& folder, const Plan& plan,
               const std::optional<std::filesystem::path>& snapshot)
    : folder_(folder),
      plan_(plan),
      is_folders_own_(!snapshot),
      writer_(snapshot.value_or(folder.results()), plan.config, snapshot ? "" : folder.state()) {}

bool Merger::catch_up(const std::function<bool()>& stopped) {
  const std::vector<std::string> listed = folder_.runs().finished_ids();
  const std::unordered_set<std::string_view> finished(listed.begin(), listed.end());
  std::vector<std::size_t> runs;
  std::ranges::copy_if(folder_.chosen_runs(plan_), std::back_inserter(runs), [&](std::size_t run) {
    return !read_.contains(run) && finished.contains(plan_.ids[run]);
  });
  for (const std::size_t run : runs) {
    if (stopped()) return false;
    add(run);
    read_.insert(run);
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

/// A copy is missing if no job has needed it yet, or if an earlier release planned the study.
void Merger::add_inputs() {
  const auto add = [&](const char* role, const std::string& name, const std::string& hash,
                       const std::optional<Code>& truth) {
    const std::optional<std::string> bytes = read_if_there(folder_.input(hash));
    if (bytes && Hash().add(*bytes).hex() == hash)
      add_input(writer_.root(), {role, name, *bytes, truth});
  };
  for (std::size_t picture = 0; picture < plan_.listed_pictures.size(); ++picture) {
    add(kPictureRole, plan_.listed_pictures[picture], plan_.picture_hashes[picture],
        plan_.truths.empty() ? std::nullopt : plan_.truths[picture]);
  }
  std::set<std::string> masks;
  for (std::size_t index = 0; index < plan_.mask_hashes.size(); ++index) {
    const std::string name = mask_of(plan_.configurations[index].settings);
    if (!plan_.mask_hashes[index].empty() && masks.insert(name).second)
      add(kMaskRole, name, plan_.mask_hashes[index], {});
  }
  for (const auto& [settings, swept] : plan_.configurations) {
    if (swept.has("run.init"))
      add_input(writer_.root(), {kStartRole, swept.text("run.init"), settings.text("run.init")});
  }
}

void Merger::protect_earlier_results(const std::vector<std::size_t>& chosen,
                                     const std::map<std::size_t, std::string>& failures) const {
  for (const std::size_t run : chosen) {
    if (scores_.contains(run) || failures.contains(run)) continue;
    throw std::runtime_error(fmt::format(
        "{} is not written, since the result of {} is missing or damaged; the same command, or "
        "that run's part, does the run again",
        folder_.results().string(), plan_.describe(run)));
  }
  if ((failures.empty() && !plan_.race) || !is_there(folder_.results())) return;
  std::set<std::string> lost;
  try {
    for (std::string& id : open_results(folder_.results()).group("runs").names())
      lost.insert(std::move(id));
  } catch (const InputError&) {
    return;  // it is damaged, or no results file
  }
  for (const auto& [run, score] : scores_) lost.erase(score.id);
  if (lost.empty()) return;
  const bool has_failed_since = std::ranges::any_of(
      failures, [&](const auto& one) { return lost.contains(plan_.ids[one.first]); });
  folder_.set_results_aside(has_failed_since ? "a run that the study had finished has now failed"
                                             : "the race leaves out runs that the study had");
}

std::vector<CaseScores> Merger::finish(const Provenance& provenance) {
  const std::map<std::size_t, std::string> causes = failures_beside(scores_, folder_, plan_);
  const std::optional<RaceStanding> standing = folder_.standing(plan_);
  const std::vector<std::size_t> chosen = plan_.chosen_runs(standing);
  if (is_folders_own_) protect_earlier_results(chosen, causes);
  std::vector<RunFailure> failed;
  for (const auto& [run, cause] : causes) failed.push_back({plan_.label(run), cause});
  writer_.describe_study(std::ssize(chosen), plan_.swept_columns(plan_.cases.back()), failed);
  add_inputs();
  if (standing) write_race(writer_.root(), plan_, *standing, scores_.size());
  if (plan_.baseline) {
    const hdf5::Group group = writer_.root().add_group("baseline");
    group.set_attribute("configuration", plan_.name_of(*plan_.baseline));
    group.set_attribute("settings", to_json(plan_.configurations[*plan_.baseline].settings));
  }
  writer_.finish(provenance.attributes());
  return by_case(plan_, scores_, causes);
}

std::vector<CaseScores> read_scores(const StudyFolder& folder, const Plan& plan) {
  std::map<std::size_t, RunScore> scores;
  for (const std::size_t run : folder.chosen_runs(plan)) {
    if (const auto result = sound_result(folder, plan.ids[run]))
      scores[run] = score_of(plan, run, *result);
  }
  return by_case(plan, scores, failures_beside(scores, folder, plan));
}

std::size_t write_snapshot(const StudyFolder& folder, const Plan& plan,
                           const std::filesystem::path& file) {
  Merger merger(folder, plan, file);
  merger.catch_up([] { return false; });
  merger.finish(folder.provenance().value_or(Provenance::of_launch(1, 1)));
  return merger.runs();
}

}  // namespace ifsfit
