#include "study/suspects.hpp"

#include <algorithm>

#include "cluster/launcher.hpp"
#include "fit/labels.hpp"
#include "study/attempts.hpp"

namespace ifsfit {
namespace {

/// A study of one run.
struct QuarantineOrder {
  PlannedStudy study;
  std::string folder;
  StudyPart part;
  LaunchOptions launch;
  std::vector<std::string> continuations;

  void transfer(Archive& archive) {
    archive(study.file, study.plan, folder, part.number, launch.threads, launch.extend,
            launch.keep_state, launch.checkpoint_seconds, continuations);
  }
};

void attempt_apart(const Bytes& bytes, const Quarantine::Stopped& stopped, const Warn& warn) {
  const auto order = from_bytes<QuarantineOrder>(bytes);
  const StudyOptions options{.folder = order.folder, .part = order.part, .launch = order.launch};
  SingleRank alone;
  Workbench bench(order.launch.threads, order.study);
  Attempts(order.study.plan, options, warn, order.continuations).attempt(0, alone, bench, stopped);
}

}  // namespace

std::unique_ptr<Quarantine> quarantine_for(const std::filesystem::path& path) {
  const StudyFolder folder(path, {});
  const auto has_files = [](const std::filesystem::path& place) {
    std::error_code missing;
    return !std::filesystem::is_empty(place, missing) && !missing;
  };
  if (mpi_has_started() || !(has_files(folder.running()) || has_files(folder.suspects())))
    return nullptr;
  return std::make_unique<Quarantine>(attempt_apart);
}

Bytes quarantine_order(const PlannedStudy& study, std::size_t run, const StudyOptions& options,
                       int threads, const std::vector<std::string>& continuations) {
  const Plan& plan = study.plan;
  const Case& one = plan.case_of(run);
  QuarantineOrder order{
      .study = {.file = {.path = study.file.path,
                         .pictures = {study.file.pictures[one.picture]},
                         .lines = study.file.lines},
                .plan = {.swept = plan.swept,
                         .configurations = {plan.configurations[one.configuration]},
                         .cases = {{.target = one.target, .target_id = one.target_id}},
                         .seeds = {plan.seed_of(run)},
                         .ids = {plan.ids[run]},
                         .truths = {plan.truth_of(one)}}},
      .folder = options.folder,
      .part = options.part,
      .launch = options.launch};
  order.launch.threads = threads;
  const std::string lineage = label_run("", one.target_id, plan.settings(run)).lineage;
  std::ranges::copy_if(continuations, std::back_inserter(order.continuations),
                       [&](const std::string& name) { return name.starts_with(lineage); });
  return to_bytes(order);
}

}  // namespace ifsfit
