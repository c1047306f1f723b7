#include "fit/fit_folder.hpp"

#include <algorithm>

#include "cluster/launcher.hpp"
#include "ifs/formats/code_text.hpp"
#include "ifsfit/base/error.hpp"
#include "ifsfit/ifs/code_file.hpp"
#include "ifsfit/render/draw.hpp"
#include "image/clustering.hpp"
#include "image/retarget.hpp"
#include "runs/labels.hpp"
#include "search/collage/shades/drawing.hpp"
#include "settings/catalog.hpp"
#include "settings/config_file.hpp"
#include "settings/former_defaults.hpp"
#include "settings/stored_settings.hpp"

namespace ifsfit {
namespace {

Picture draw_mask(const Target& target) {
  Picture mask = Picture::filled(target.picture.size, kWhite);
  std::ranges::transform(target.labels, mask.pixels.begin(),
                         [](std::uint8_t label) { return label == 0 ? kWhite : kBlack; });
  return mask;
}

/// The one cluster of a plain figure is its mask, so it gets no picture, and keeps no earlier one.
void write_clusters(const std::filesystem::path& path, const Target& target) {
  if (target.palette.size() > 1) return write_picture(path, draw_clusters(target));
  remove_file(path);
}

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
  for (const char* name :
       {"code.json", "code.ifs", "attractor.png", "overlay.png", "mask.png", "clusters.png"}) {
    require_writable(path / name, overwrite || earlier_result_);
  }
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

FitFolder::~FitFolder() { runs_.remove_empty_folders(); }

std::optional<TruthScore> FitFolder::write(const Target& target, const std::optional<Code>& truth,
                                           const Settings& settings, const RunResult& result,
                                           const std::vector<NamedValue>& provenance,
                                           ThreadPool& threads) const {
  const Code& code = result.code();
  write_code(path_ / "code.json", code);
  write_code(path_ / "code.ifs", code);
  if (const auto warning = export_warning(path_ / "code.ifs", code)) launch_.warn(*warning);
  ResultsWriter results(path_ / "results.h5", to_toml(with_absolute_mask(settings)));
  const Findings& findings = result.findings;
  // A picture of dots is drawn as dots, even if its density was compared.
  std::optional<collage::ShadedPictures> shaded;
  if (findings.shading && findings.points == 0)
    shaded = collage::draw_shaded(code, findings.shading->exposure, target);
  std::optional<TruthScore> score;
  // The longest first.
  const std::vector<std::function<void()>> parts{
      [&] {
        results.add_target(target, truth);
        score = results.add_run(label_, result);
      },
      [&] {
        write_picture(
            path_ / "attractor.png",
            shaded ? shaded->attractor : draw_attractor(code, {.points = findings.points}));
      },
      [&] {
        write_picture(
            path_ / "overlay.png",
            shaded ? shaded->overlay : draw_overlay(code, make_mesh(target), findings.points));
      },
      [&] { write_picture(path_ / "mask.png", draw_mask(target)); },
      [&] { write_clusters(path_ / "clusters.png", target); }};
  threads.for_each(parts.size(), [&](std::size_t part) { parts[part](); });
  results.finish(provenance);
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
