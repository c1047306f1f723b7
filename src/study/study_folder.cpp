#include "study/study_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/hash.hpp"
#include "base/text.hpp"
#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"
#include "ifsfit/base/version.hpp"
#include "settings/former_defaults.hpp"

namespace ifsfit {
namespace {

namespace fs = std::filesystem;

constexpr const char* kPlan = "plan";
constexpr const char* kFormerDefaults = "former-defaults";
constexpr const char* kStanding = "race";
constexpr const char* kTarget = "target";
constexpr const char* kProvenance = "provenance";

/// As much of a target as results.h5 holds.
struct StoredTarget {
  Target target;

  void transfer(Archive& archive) {
    Picture& picture = target.picture;
    archive(target.id, picture.size, picture.pixels, picture.alpha, target.background,
            target.labels);
  }
};

struct StoredStanding {
  std::string plan_hash;
  RaceStanding standing;

  void transfer(Archive& archive) { archive(plan_hash, standing); }
};

/// Of all that a race's decisions depend on.
std::string hash_of_race(const Plan& plan) {
  return Hash().add(plan.config).add(to_bytes(plan.ids)).add(to_bytes(plan.truths)).hex();
}

std::set<std::string_view> id_set(const Plan& plan) { return {plan.ids.begin(), plan.ids.end()}; }

}  // namespace

std::string hash_of_file(const fs::path& file) {
  return Hash().add(read_file(file, kMaxPictureBytes)).hex();
}

StudyFolder::StudyFolder(const fs::path& path, const Warn& warn, int part)
    : path_(path), warn_(warn), runs_(state(), RunStore::Use::kStudy, warn, part) {}

bool StudyFolder::has_plan() const { return is_there(state() / kPlan); }

Plan StudyFolder::plan() const {
  if (std::optional<Plan> plan = read_value<Plan>(state() / kPlan, kPlan)) return std::move(*plan);
  if (is_there(results())) {
    throw InputError(path_.string() +
                     " has results but no study's state/; `ifsfit report` shows them");
  }
  throw InputError("no study has begun in " + path_.string());
}

std::optional<Plan> StudyFolder::sound_plan() const {
  try {
    return read_value<Plan>(state() / kPlan, kPlan);
  } catch (const DamagedRecord&) {
    return {};  // `adopt` replaces it, and reports that where results depend on it
  }
}

Settings StudyFolder::former_defaults(const std::optional<Plan>& stored) const {
  // The plan was read first, since another part of a job array may write the record, and then
  // replace the plan.
  Settings defaults;
  if (stored) {
    std::vector<Settings> runs;
    for (const Configuration& one : stored->configurations) runs.push_back(one.settings);
    defaults = defaults_when_planned(runs);
  }
  try {
    if (const auto kept = read_value<Configuration>(state() / kFormerDefaults, kFormerDefaults))
      defaults = with_defaults(defaults, kept->settings);
  } catch (const DamagedRecord& error) {
    throw InputError(fmt::format("{}; delete it, and --set what it held: see docs/study-folder.md",
                                 error.what()));
  }
  return defaults;
}

void StudyFolder::require_usable(bool overwrite) const {
  if (is_there(results())) require_writable(results(), overwrite || has_plan());
}

void StudyFolder::create_folders() const {
  runs_.create_folders();
  for (const auto& folder : {targets(), state() / "inputs"}) create_folder(folder);
}

bool StudyFolder::adopt(const Plan& plan, bool extends) const {
  const std::set<std::string_view> planned = id_set(plan);
  std::optional<Plan> before;
  try {
    before = read_value<Plan>(state() / kPlan, kPlan);
    if (before && !std::ranges::includes(planned, id_set(*before)))
      set_results_aside("the study has changed");
  } catch (const DamagedRecord& error) {
    if (is_there(results())) warn_(error.what());
    set_results_aside("the study may have changed");
  }
  if (!before || to_bytes(*before) != to_bytes(plan)) {
    // The new plan names every setting, so it no longer shows which release began the folder.
    if (const Settings defaults = former_defaults(before); !defaults.values.empty())
      write_record(state() / kFormerDefaults, kFormerDefaults, to_bytes(Configuration{defaults}));
    write_record(state() / kPlan, kPlan, to_bytes(plan));
  }

  const auto others = std::ranges::count_if(runs_.finished_ids(),
                                            [&](const auto& id) { return !planned.contains(id); });
  if (others > 0 && !extends) {
    warn_(
        fmt::format("{} finished runs in {} have other settings, seeds or pictures; they are kept, "
                    "but left out of this study's results. If only the budget has grown, --extend "
                    "goes on from them",
                    others, path_.string()));
  }
  return before && before->ids != plan.ids;
}

void StudyFolder::set_results_aside(const std::string& reason) const {
  fs::path aside;
  for (int number = 1; aside.empty() || is_there(aside); ++number)
    aside = path_ / fmt::format("results-{}.h5", number);
  // Another part of a job array may have moved it first.
  if (move_file(results(), aside))
    warn_(reason + ", so its earlier results are now " + aside.string());
}

std::optional<RaceStanding> StudyFolder::standing(const Plan& plan) const {
  if (!plan.race) return {};
  try {
    const auto stored = read_value<StoredStanding>(state() / kStanding, kStanding);
    if (stored && stored->plan_hash == hash_of_race(plan)) return stored->standing;
  } catch (const DamagedRecord& error) {
    warn_(error.what() + std::string("; `study` works it out again"));
  }
  return Race(plan.race_field()).standing();
}

void StudyFolder::keep_standing(const Plan& plan, const RaceStanding& standing) const {
  write_record(state() / kStanding, kStanding,
               to_bytes(StoredStanding{hash_of_race(plan), standing}), Durability::kCached);
}

std::vector<std::size_t> StudyFolder::chosen_runs(const Plan& plan) const {
  return plan.chosen_runs(standing(plan));
}

/// The size tells of a file that was replaced or cut since.
std::string StudyFolder::stamp_of_results(const Plan& plan) const {
  std::vector<std::string> failed = runs_.failed_ids();
  std::ranges::sort(failed);
  return fmt::format("{} {}\n",
                     Hash().add(version()).add(to_bytes(plan)).add(joined(failed, " ")).hex(),
                     status_of(results()).value_or(FileStatus()).bytes);
}

bool StudyFolder::has_current_results(const Plan& plan) const {
  const std::optional<std::string> stamp = read_if_there(state() / "merged");
  if (!stamp || stamp != stamp_of_results(plan)) return false;
  try {
    const hdf5::Group root = open_results(results());
    return root.attributes()["config"] == SettingValue(plan.config) &&
           root.group("runs").size() + read_failures(root).size() == chosen_runs(plan).size();
  } catch (const InputError&) {
    return false;  // it is damaged, and state/ has all that it held
  } catch (const hdf5::Error&) {
    return false;
  }
}

void StudyFolder::note_results_current(const Plan& plan) const {
  try {
    write_file(state() / "merged", stamp_of_results(plan), Durability::kCached);
  } catch (const std::system_error& error) {
    warn_(error.what() + std::string("; the next launch merges the results again"));
  }
}

void StudyFolder::note_results_outdated() const { remove_file(state() / "merged"); }

std::optional<Provenance> StudyFolder::provenance() const {
  try {
    if (std::optional<Provenance> kept = Provenance::read(state() / kProvenance)) return kept;
    // ifsfit 0.1 kept it in the results alone.
    if (is_there(results())) return Provenance::of(read_provenance(open_results(results())));
  } catch (const std::system_error&) {
    throw;
  } catch (const std::runtime_error& damage) {
    warn_(damage.what());
  }
  return {};
}

void StudyFolder::keep_provenance(const Provenance& provenance) const {
  provenance.write(state() / kProvenance);
}

void StudyFolder::tidy(bool alone) const {
  for (const auto& folder : {state(), targets(), state() / "inputs", continuations()})
    remove_pending_files(folder, alone);
  runs_.tidy(alone);
}

void StudyFolder::keep_input(const fs::path& file, const std::string& hash) const {
  if (const auto copy = read_if_there(input(hash)); copy && Hash().add(*copy).hex() == hash) return;
  const std::string bytes = read_file(file, kMaxPictureBytes);
  if (Hash().add(bytes).hex() != hash)
    throw std::runtime_error(file.string() + " has changed since the job began");
  write_file(input(hash), bytes, Durability::kCached);  // every launch checks it
}

bool StudyFolder::has_target(const std::string& id) const {
  try {
    return read_record(targets() / id, kTarget).has_value();
  } catch (const DamagedRecord& error) {
    warn_(error.what() + std::string("; the picture is read again"));
    return false;
  }
}

void StudyFolder::keep_target(const Target& target) const {
  write_record(targets() / target.id, kTarget, to_bytes(StoredTarget{target}));
}

Target StudyFolder::target(const std::string& id) const {
  std::optional<StoredTarget> stored = read_value<StoredTarget>(targets() / id, kTarget);
  if (!stored) throw DamagedRecord(targets() / id, "it is missing; `study` restores it");
  return std::move(stored->target);
}

bool StudyFolder::awaits_job() const { return is_there(state() / "queued"); }

void StudyFolder::note_job_awaited(bool awaited) const {
  awaited ? write_in_place(state() / "queued", "") : remove_file(state() / "queued");
}

void StudyFolder::note_reach(int part, const std::string& text) const {
  create_folder(state() / "reached");
  write_file(state() / "reached" / std::to_string(part), text, Durability::kCached);
}

}  // namespace ifsfit
