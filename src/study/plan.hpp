#pragma once

#include "ifsfit/study/study.hpp"
#include "store/results.hpp"
#include "study/race/race.hpp"

namespace ifsfit {

/// One combination of the sweep.
struct Configuration {
  Settings settings;  ///< Resolved, but for the seed.
  Settings swept;     ///< The values of the sweep that have an effect, as they were written.

  void transfer(Archive& archive);
};

/// One target under one configuration. It runs with every seed.
struct Case {
  std::int32_t picture = 0;  ///< Among the study file's.
  std::int32_t configuration = 0;
  std::string target;
  std::string target_id;
  double cost = 0;  ///< A rough guess at a run's work, in no unit.

  void transfer(Archive& archive) { archive(picture, configuration, target, target_id, cost); }
};

/// A mask whose path is part of the ids of a target's runs, since an earlier release began them.
struct FormerMask {
  std::string target_id;
  std::string path;

  bool operator==(const FormerMask&) const = default;
  void transfer(Archive& archive) { archive(target_id, path); }
};

/// Every run that a study may do. Runs are numbered case by case, and within a case seed by seed.
struct Plan {
  std::string config;  ///< A study file with the defaults filled in.
  std::vector<std::string> swept;
  std::vector<Configuration> configurations;
  std::vector<Case> cases;
  std::vector<std::int64_t> seeds;  ///< The study's, and then the fresh ones of race.confirm.
  std::vector<std::string> ids;     ///< One for each run.
  /// One for each of the study file's pictures; none at all if no picture has a true code.
  std::vector<std::optional<Code>> truths;
  /// Hashes of the files, which name the folder's copies: one for each picture, and one for each
  /// configuration, which is empty without a mask. An earlier release's plan has neither.
  std::vector<std::string> picture_hashes, mask_hashes;
  std::vector<FormerMask> former_masks;  ///< Each plan of a folder hands them on to the next.
  std::optional<RaceRules> race;
  std::optional<std::int32_t> baseline;  ///< Among the configurations.
  /// As `config` lists the pictures. An earlier release's plan has none.
  std::vector<std::string> listed_pictures;

  std::size_t runs() const { return cases.size() * seeds.size(); }
  std::vector<std::size_t> runs_of(StudyPart part) const;
  std::size_t case_index(std::size_t run) const { return run / seeds.size(); }
  const Case& case_of(std::size_t run) const { return cases[case_index(run)]; }
  int seed_index(std::size_t run) const { return static_cast<int>(run % seeds.size()); }
  std::int64_t seed_of(std::size_t run) const { return seeds[seed_index(run)]; }
  Settings settings(std::size_t run) const;
  /// Without the lineage and the swept settings.
  RunLabel label(std::size_t run) const;
  /// As run_id takes it.
  std::string former_mask(const Case& one) const;
  std::optional<Code> truth_of(const Case& one) const {
    return truths.empty() ? std::nullopt : truths.at(one.picture);
  }

  /// The case's swept settings as the summary holds them, of one type for all cases. One that its
  /// method ignores is NaN or an empty text.
  std::vector<NamedValue> swept_columns(const Case& one) const;
  /// As "run.mesh 80, ga-pso.alpha 0.5".
  std::string name_of(int configuration) const;
  /// As "fern.png, run.mesh 80, seed 3".
  std::string describe(std::size_t run) const;

  /// Without the fresh ones.
  int grid_seeds() const {
    return static_cast<int>(std::ssize(seeds) - (race ? race->confirm : 0));
  }
  /// Whether the run has a fresh seed.
  bool confirms(std::size_t run) const { return seed_index(run) >= grid_seeds(); }
  RaceField race_field() const;
  /// The runs that the race has chosen so far. It never takes one back.
  std::vector<std::size_t> runs_chosen_by(const RaceStanding& standing) const;
  /// Those if there is a race, and else all of the part's.
  std::vector<std::size_t> chosen_runs(const std::optional<RaceStanding>& standing,
                                       StudyPart part = {}) const {
    return standing ? runs_chosen_by(*standing) : runs_of(part);
  }

  void transfer(Archive& archive) {
    archive(config, swept, configurations, cases, seeds, ids);
    // The plans of earlier releases end at these places.
    if (!archive.exhausted()) archive(truths);
    if (!archive.exhausted())
      archive(picture_hashes, mask_hashes, former_masks, race, baseline, listed_pictures);
  }
};

/// The masks that the next plan of the same folder must keep in its ids.
std::vector<FormerMask> former_masks_after(const Plan& plan);

}  // namespace ifsfit
