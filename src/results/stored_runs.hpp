#pragma once

#include "ifsfit/image/target.hpp"
#include "ifsfit/search/findings.hpp"
#include "results/joined_summary.hpp"
#include "results/source.hpp"
#include "store/inputs.hpp"

namespace ifsfit {

/// A finished run, as results.h5 has it.
struct StoredRun {
  std::string id;
  std::size_t row = 0;  ///< Of the summary.
  Settings facts;       ///< Its attributes.
  /// With the former values of the settings that were added after it ran.
  Settings settings;

  bool was_cut_by_clock() const;
  /// Settings that repeat it on any machine: where the clock cut it, they have its iterations.
  Settings replaying_settings() const;
  /// As "fern.png, ga-pso, seed 3 (run 0123456789abcdef)".
  std::string describe() const;
};

/// A run's target, and files that give it again.
struct RestoredTarget {
  Target target;
  Input picture;  ///< Without bytes if the results hold no file, and a PNG of ours cannot stand in.
  std::optional<Input> mask;
};

/// Reads runs back from a results file, and from nothing else. One thread at a time.
class StoredRuns {
 public:
  /// Takes a folder or a results file. Throws InputError.
  StoredRuns(const std::filesystem::path& path, const Warn& warn);

  const hdf5::Group& root() const { return source_.root; }
  const SourceSummary& summary() const { return summary_; }
  const std::vector<InputEntry>& inputs() const { return inputs_; }
  std::size_t size() const { return summary_.ids.size(); }
  /// For temporary files, which go when this does.
  const std::filesystem::path& scratch() const { return scratch_.path(); }

  StoredRun run(std::size_t row) const;
  /// By its id, or the beginning of it. Throws InputError unless that names one finished run.
  StoredRun run(const std::string& id) const;
  hdf5::Group group_of(const StoredRun& run) const { return root().group("runs").group(run.id); }
  /// Throws InputError if what the file holds does not give the target's id.
  RestoredTarget target_of(const StoredRun& run) const;

 private:
  std::optional<Target> target_from(const StoredRun& run, const Input& picture,
                                    const std::optional<Input>& mask, const Picture& pixels) const;

  ScratchFolder scratch_;
  ResultsSource source_;
  SourceSummary summary_;
  std::vector<InputEntry> inputs_;
};

}  // namespace ifsfit
