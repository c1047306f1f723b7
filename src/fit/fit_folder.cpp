#include "fit/fit_folder.hpp"

#include <algorithm>

#include "cluster/launcher.hpp"
#include "fit/fit_files.hpp"
#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"
#include "image/retarget.hpp"
#include "runs/labels.hpp"
#include "settings/catalog.hpp"
#include "settings/config_file.hpp"
#include "settings/former_defaults.hpp"
#include "settings/stored_settings.hpp"

namespace ifsfit {
namespace {

Continuations continuations_in(const std::filesystem::path& path, const LaunchOptions& launch) {
  const std::filesystem::path folder = path / "continuations";
  return {folder, launch.extend ? names_in(folder) : std::vector<std::string>(), launch.warn};
}

/// A fit stores no settings before it ends, so only the ids of its files can tell how it began.
FormerIdentity identity_when_begun(const std::filesystem::path& path, const Target& target,
                                   const Settings& chosen, const Settings& present,
                                   const LaunchOptions& launch) {
  const RunStore runs(path / "unfinished", RunStore::Use::kFit, launch.warn);
  const Continuations continuations = continuations_in(path, launch);
  const auto has_begun = [&](const FormerIdentity& identity) {
    const Settings settings = with_defaults(identity.defaults, present);
    try {
      const std::optional<Target> remade = retargeted(target, settings);
      const RunLabel label =
          label_run("", remade ? remade->id : target.id, settings, identity.mask);
      return runs.has_begun(label.id) ||
             (identity.defaults.values.empty() && continuations.has_lineage(label));
    } catch (const InputError&) {
      return false;  // that release found no figure
    }
  };
  if ((!launch.extend && runs.work_so_far().empty()) || has_begun({})) return {};
  std::vector<Settings> candidates = defaults_of_earlier_releases();
  candidates.emplace(candidates.begin());
  for (Settings& defaults : candidates) {
    std::erase_if(defaults.values, [&](const auto& entry) {
      return chosen.has(entry.first) || !present.has(entry.first);
    });
    if (FormerIdentity former{defaults, mask_of(present)}; has_begun(former)) return former;
  }
  return {};
}

/// So that the stored configuration repeats the fit from any folder.
Settings with_absolute_mask(Settings settings) {
  if (!mask_of(settings).empty())
    settings.values["image.mask"] = std::filesystem::absolute(mask_of(settings)).string();
  return settings;
}

}  // namespace

FitFolder::FitFolder(const std::filesystem::path& path, RunLabel label, const LaunchOptions& launch)
    : path_(path),
      label_(std::move(label)),
      launch_(launch),
      runs_(path / "unfinished", RunStore::Use::kFit, launch.warn),
      continuations_(continuations_in(path, launch)) {
  prepare_folder(path);
  claim_.emplace(path, 0, launch.inform, tasks_not_joined(launch.ranks->size()));
  // The study would write its own results.h5 over this fit's when it resumes.
  if (is_there(path / "state" / "plan"))
    throw InputError(path.string() + " holds a study; a fit needs a folder of its own");
  if (runs_.verify(label_.id)) earlier_result_ = runs_.result(label_.id);
  if (launch.extend && !continuations_.has_lineage(label_)) {
    throw InputError(path.string() +
                     " holds no state of a finished fit that differs from this one "
                     "in its budget alone, so --extend has nothing to go on from");
  }
  const bool overwrite = launch.overwrite || launch.extend;
  // It is written last, so without it the other files are this fit's own.
  require_writable(path / "results.h5", overwrite);
  for (const char* name : kFitFiles) require_writable(path / name, overwrite || earlier_result_);
  runs_.create_folders();
  runs_.tidy(true);
  for (const std::filesystem::path& file : runs_.work_so_far()) {
    if (file.filename() == label_.id) continue;
    launch.warn(file.string() +
                " is of a fit with other settings or another picture; it is kept, but not used");
  }
  for (const auto& folder : {path, continuations_.folder()}) remove_pending_files(folder, true);
}

void FitFolder::connect(Attempt& attempt) const {
  attempt.store = &runs_;
  attempt.continuations = &continuations_;
  attempt.on_start = [this](Origin origin) {
    if (origin == Origin::kCheckpoint) launch_.inform("Resuming from a checkpoint");
    if (origin == Origin::kContinuation) launch_.inform("Extending the finished fit");
    if (origin == Origin::kNothing && launch_.extend)
      throw InputError("--extend needs a budget that is in no way smaller than the finished fit's");
  };
}

FitFolder::~FitFolder() {
  std::error_code unknown;
  const auto has_none = [&](const char* kind) {
    return std::filesystem::is_empty(path_ / "unfinished" / kind, unknown);
  };
  if (provenance_.facts.has("program_hash") && has_none("checkpoints") && has_none("finished"))
    discard_file(provenance_file());
  runs_.remove_empty_folders();
}

void FitFolder::keep_inputs(const Target& target, const Settings& settings,
                            const std::filesystem::path& picture) {
  const auto keep = [&](const char* role, const std::string& name,
                        const std::filesystem::path& file) {
    // A pipe cannot be read a second time.
    if (status_of(file).value_or(FileStatus()).is_regular)
      inputs_.push_back({role, name, read_file(file, kMaxPictureBytes)});
  };
  if (needs_its_file(target))
    keep(kPictureRole, target.name, target.animation.empty() ? picture : target.animation);
  if (const std::string mask = mask_of(settings); !mask.empty()) keep(kMaskRole, mask, mask);
}

/// Only a user's code is noted while the fit is unfinished, since a checkpoint names our version.
void FitFolder::settle_provenance(const Provenance& own) {
  provenance_ = own;
  if (own.text("program_hash").empty()) return;
  std::optional<Provenance> earlier;
  try {
    if (runs_.has_begun(label_.id)) earlier = Provenance::read(provenance_file());
    if (!earlier && launch_.extend && is_there(path_ / "results.h5"))
      earlier = Provenance::of(read_provenance(open_results(path_ / "results.h5")));
  } catch (const DamagedRecord& error) {
    launch_.warn(error.what());
  } catch (const InputError& error) {
    launch_.warn(error.what());
  }
  if (earlier) provenance_ = own.after(*earlier, launch_.warn);
  provenance_.write(provenance_file());
}

std::optional<TruthScore> FitFolder::write(const Target& target, const std::optional<Code>& truth,
                                           const Settings& settings, const RunResult& result,
                                           ThreadPool& threads) const {
  std::optional<ResultsWriter> results;
  std::optional<TruthScore> score;
  write_fit_files(path_, target, result.code(), result.findings, threads, launch_.warn, [&] {
    results.emplace(path_ / "results.h5", to_toml(with_absolute_mask(settings)));
    results->add_target(target, truth);
    score = results->add_run(label_, result);
    for (const Input& input : inputs_) add_input(results->root(), input);
  });
  results->finish(provenance_.attributes());
  continuations_.drop_others(label_);
  runs_.forget(label_.id);
  return score;
}

void FormerIdentity::transfer(Archive& archive) {
  transfer_settings(archive, defaults);
  archive(mask);
}

FormerIdentity former_identity(const std::filesystem::path& path, const Target& target,
                               const Settings& chosen, const Settings& present,
                               const LaunchOptions& launch) {
  FormerIdentity former;
  on_root(*launch.ranks, [&] {
    former = identity_when_begun(path, target, chosen, present, launch);
    if (const std::string notice = former_defaults_notice(former.defaults); !notice.empty())
      launch.warn(notice);
  });
  return from_root(*launch.ranks, former);
}

double seconds_to_conclude(const Target& target) {
  constexpr double kFixed = 0.1;
  constexpr double kEachPixel = 135e-9;
  return kFixed + kEachPixel * static_cast<double>(target.picture.size.area());
}

}  // namespace ifsfit
