#include "results/source.hpp"

#include "study/merger.hpp"

namespace ifsfit {
namespace {

/// A study's results.h5 never has a run that its plan lacks, so a count tells whether it is whole.
/// A race's may be of another race on the same grid.
bool has_all_runs(const StudyFolder& folder, const Plan& plan) {
  if (plan.race) return folder.has_current_results(plan);
  if (!is_there(folder.results())) return false;
  const hdf5::Group root = open_results(folder.results());
  return root.has_attribute("planned_runs") && root.group("runs").size() == plan.runs();
}

}  // namespace

ResultsSource open_source(const std::filesystem::path& path, const std::filesystem::path& scratch,
                          const Warn& warn) {
  if (!is_folder(path)) return {path, open_results(path)};
  const StudyFolder folder(path, warn);
  if (!folder.has_plan()) return {path, open_results(folder.results())};
  const Plan plan = folder.plan();
  std::vector<std::string> planned;
  for (const std::size_t run : folder.chosen_runs(plan)) planned.push_back(plan.ids[run]);
  if (has_all_runs(folder, plan)) return {path, open_results(folder.results()), planned};
  // It is never committed, and an open file outlives its name.
  const PendingFile snapshot(scratch);
  write_snapshot(folder, plan, snapshot.temporary());
  return {path, open_results(snapshot.temporary()), planned};
}

}  // namespace ifsfit
