#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <variant>
#include <vector>

#include "base/files.hpp"
#include "islands/run.hpp"
#include "store/hdf5.hpp"
#include "truth/comparison.hpp"

namespace ifsfit {

/// Which run a result belongs to.
struct RunLabel {
  std::string id;
  std::string target;
  std::string target_id;
  std::string method;
  std::int64_t seed = 0;
  std::string settings_json;
  /// Further columns of the summary. Every run of a file has the same names and types.
  std::vector<NamedValue> swept;
  /// Shared by the runs that differ only in their budgets.
  std::string lineage;
};

/// A run that ended in an error.
struct RunFailure {
  RunLabel label;
  std::string cause;
};

/// Writes a results.h5 one run at a time. Nothing appears under `path` before `finish`.
class ResultsWriter {
 public:
  /// `scratch` is as for PendingFile.
  ResultsWriter(const std::filesystem::path& path, const std::string& config,
                const std::filesystem::path& scratch = {});

  /// Once for each target id, before its runs. They are scored against `truth`, if there is one.
  void add_target(const Target& target, const std::optional<Code>& truth = {});
  /// Runs may come in any order; the summary lists them by `place`.
  /// Returns how the run's code compares with its target's true one, if there is one.
  std::optional<TruthScore> add_run(const RunLabel& label, const RunResult& result,
                                    std::size_t place = 0);
  /// For further groups, which must be closed before `finish`.
  const hdf5::Group& root() const { return root_; }
  /// Lets the disk begin on what has been added, so that `finish` waits less.
  void begin_syncing() const { file_.begin_syncing(); }
  /// Marks the file as a study's, of which the runs added may be only a part. `swept` has the
  /// names and types of every label's.
  void describe_study(std::int64_t planned_runs, const std::vector<NamedValue>& swept,
                      const std::vector<RunFailure>& failures);
  /// `provenance` becomes root attributes, beside the format, version and `config`.
  void finish(const std::vector<NamedValue>& provenance);

 private:
  using Column =
      std::variant<std::vector<std::int64_t>, std::vector<double>, std::vector<std::string>>;

  /// Makes it, of the value's type, if it is new.
  Column& column_for(const NamedValue& cell);
  void write_summary();

  PendingFile file_;
  hdf5::Group root_;
  hdf5::Group runs_;
  hdf5::Group targets_;
  hdf5::Group summary_group_;
  std::map<std::string, Column> summary_;  // in the order of adding
  std::vector<std::size_t> places_;
  std::map<std::string, TruthComparison> truths_;  // by target id
};

/// A code's maps, as the datasets `code` and `colors`. Its canvas and background are its target's.
void write_maps(const hdf5::Group& group, const Code& code);
Code read_maps(const hdf5::Group& group);

/// What makes a results file a study's.
void write_study_facts(const hdf5::Group& root, std::int64_t planned_runs,
                       const std::vector<std::string>& swept,
                       const std::vector<RunFailure>& failures);

/// The root of a results file. Throws InputError, naming it, if it is none, and
/// std::system_error if it cannot be read just now.
hdf5::Group open_results(const std::filesystem::path& path);
std::vector<RunFailure> read_failures(const hdf5::Group& root);
/// The attributes that were given to `finish`.
std::vector<NamedValue> read_provenance(const hdf5::Group& root);

}  // namespace ifsfit
