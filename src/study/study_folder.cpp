#include "study/study_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <set>

#include "ifsfit/base/error.hpp"
#include "settings/former_defaults.hpp"
#include "settings/stored_settings.hpp"

namespace ifsfit {
namespace {

namespace fs = std::filesystem;

constexpr const char* kPlan = "plan";
constexpr const char* kFormerDefaults = "former-defaults";
constexpr const char* kTarget = "target";
constexpr const char* kFailure = "failure";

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

std::set<std::string_view> id_set(const Plan& plan) { return {plan.ids.begin(), plan.ids.end()}; }

}  // namespace

StudyFolder::StudyFolder(const fs::path& path, const Warn& warn)
    : path_(path), warn_(warn), runs_(state(), warn) {}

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

Settings StudyFolder::former_defaults() const {
  // The plan comes first: another part of a job array may write the record, and then replace it.
  Settings defaults;
  if (const std::optional<Plan> plan = sound_plan()) {
    std::vector<Settings> runs;
    for (const Configuration& one : plan->configurations) runs.push_back(one.settings);
    defaults = defaults_when_planned(runs);
  }
  try {
    if (const auto kept = read_value<Configuration>(state() / kFormerDefaults, kFormerDefaults))
      defaults = with_defaults(defaults, kept->settings);
  } catch (const DamagedRecord& error) {
    throw InputError(
        fmt::format("{}; delete it, and --set what it held: see docs/studies.md", error.what()));
  }
  return defaults;
}

void StudyFolder::require_usable(bool overwrite) const {
  if (is_there(results())) require_writable(results(), overwrite || has_plan());
}

void StudyFolder::create_folders() const {
  runs_.create_folders();
  for (const auto& folder : {targets(), failed(), running()}) fs::create_directories(folder);
}

void StudyFolder::adopt(const Plan& plan, bool extends) const {
  set_aside_other_results(plan);
  // The new plan names every setting, so it no longer shows which release began the folder.
  if (const Settings defaults = former_defaults(); !defaults.values.empty()) {
    write_record(state() / kFormerDefaults, kFormerDefaults, to_bytes(Configuration{defaults}));
  }
  write_record(state() / kPlan, kPlan, to_bytes(plan));

  const std::set<std::string_view> planned = id_set(plan);
  const auto others = std::ranges::count_if(names_in(runs_.finished()),
                                            [&](const auto& id) { return !planned.contains(id); });
  if (others > 0 && !extends) {
    warn_(
        fmt::format("{} finished runs in {} have other settings, seeds or pictures; they are kept, "
                    "but left out of this study's results. If only the budget has grown, --extend "
                    "goes on from them",
                    others, path_.string()));
  }
}

void StudyFolder::set_aside_other_results(const Plan& plan) const {
  if (!is_there(results())) return;
  try {
    const std::optional<Plan> before = read_value<Plan>(state() / kPlan, kPlan);
    if (!before || std::ranges::includes(id_set(plan), id_set(*before))) return;
  } catch (const DamagedRecord& error) {
    warn_(error.what());
  }
  fs::path aside;
  for (int number = 1; aside.empty() || is_there(aside); ++number) {
    aside = path_ / fmt::format("results-{}.h5", number);
  }
  std::error_code error;
  fs::rename(results(), aside, error);
  // Another part of a job array may have moved it first.
  if (error == std::errc::no_such_file_or_directory) return;
  if (error) throw std::system_error(error, "cannot move " + results().string());
  warn_("the study has changed, so its earlier results are now " + aside.string());
}

std::optional<std::vector<NamedValue>> StudyFolder::provenance() const {
  try {
    if (const auto kept = read_value<StoredSettings>(state() / kProvenance, kProvenance)) {
      std::vector<NamedValue> values;
      for (const auto& [name, value] : kept->settings.values) values.push_back({name, value});
      return values;
    }
    // ifsfit 0.1 kept it in the results alone.
    if (is_there(results())) return read_provenance(open_results(results()));
  } catch (const std::runtime_error& error) {
    warn_(error.what());
  }
  return {};
}

void StudyFolder::keep_provenance(const std::vector<NamedValue>& provenance) const {
  StoredSettings stored;
  for (const auto& [name, value] : provenance) stored.settings.values[name] = value;
  write_record(state() / kProvenance, kProvenance, to_bytes(stored));
}

void StudyFolder::tidy(bool alone) const {
  for (const auto& folder :
       {state(), targets(), failed(), continuations(), runs_.checkpoints(), runs_.finished()}) {
    remove_pending_files(folder, alone);
  }
  if (!alone) return;
  for (const auto& folder : {running(), suspects(), runs_.checkpoints()}) {
    for (const std::string& id : names_in(folder)) {
      if (is_there(runs_.finished() / id)) fs::remove(folder / id);
    }
  }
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

void StudyFolder::record_failure(const std::string& id, const std::string& cause) const {
  write_record(failed() / id, kFailure, cause);
}

std::optional<std::string> StudyFolder::failure(const std::string& id) const {
  try {
    if (const auto record = read_record(failed() / id, kFailure)) return record->content;
  } catch (const DamagedRecord& error) {
    return error.what();
  }
  return {};
}

void StudyFolder::clear_failure(const std::string& id) const { fs::remove(failed() / id); }

void StudyFolder::beat(const std::string& id, const Heartbeat& heartbeat) const {
  // Written over in place, and always as long, so that a reader never finds the file emptied.
  std::ofstream file(running() / id, std::ios::in | std::ios::out);
  if (!file) file.open(running() / id);
  const auto& [done, seconds, stalled] = heartbeat.pulse;
  file << fmt::format("{:7} {:.6f} {:15.3f} {:10.0f}\n", heartbeat.part, done, seconds, stalled);
}

std::optional<Heartbeat> StudyFolder::heartbeat(const std::string& id) const {
  Heartbeat heartbeat;
  std::ifstream file(running() / id);
  if (!(file >> heartbeat.part >> heartbeat.pulse.done >> heartbeat.pulse.seconds)) return {};
  file >> heartbeat.pulse.stalled;  // an earlier release does not write it
  return heartbeat;
}

void StudyFolder::clear_heartbeat(const std::string& id) const {
  std::error_code ignored;
  fs::remove(running() / id, ignored);
}

void StudyFolder::suspect(const std::string& id) const {
  std::error_code ignored;
  fs::create_directory(suspects(), ignored);
  const std::ofstream mark(suspects() / id);
  clear_heartbeat(id);
}

void StudyFolder::acquit(const std::string& id) const {
  std::error_code ignored;
  fs::remove(suspects() / id, ignored);
}

void StudyFolder::note_reach(int part, const std::string& text) const {
  std::error_code ignored;
  fs::create_directory(state() / "reached", ignored);
  std::ofstream(state() / "reached" / std::to_string(part)) << text;
}

}  // namespace ifsfit
