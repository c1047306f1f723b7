#include "results/export_study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "ifsfit/base/error.hpp"
#include "results/parcel.hpp"
#include "runs/labels.hpp"
#include "settings/config_file.hpp"
#include "study/plan/planning.hpp"

namespace ifsfit {
namespace {

/// The role of the files that a line of a stored configuration names; empty if it names none.
std::string role_in(std::string_view line, std::string_view section) {
  std::string key(trimmed(take_until(line, "=")));
  key = key.starts_with('"') ? key.substr(1, key.size() - 2) : fmt::format("{}.{}", section, key);
  return key == "study.targets" ? kPictureRole
         : key == "image.mask"  ? kMaskRole
         : key == "run.init"    ? kStartRole
                                : "";
}

/// Finds the files that the stored configuration names, and packs each once.
class StudyPacker {
 public:
  StudyPacker(const StoredRuns& runs, Warn warn) : runs_(runs), warn_(std::move(warn)) {
    parcel_.add_text("study.toml", "");
  }

  Parcel pack(const std::string& config) {
    std::string text, section;
    for (std::string_view rest = config; !rest.empty();) {
      const std::string_view line = take_until(rest, "\n");
      if (line.starts_with('[')) section = line.substr(1, line.size() - 2);
      const std::string role = role_in(line, section);
      text += (role.empty() ? std::string(line) : with_packed_files(line, role)) + "\n";
      if (line.starts_with("format = ")) text += former_defaults();
    }
    parcel_.add_text("study.toml", text);
    return std::move(parcel_);
  }

 private:
  /// The settings that were added after the study ran, with the values that stand for that time.
  std::string former_defaults() const {
    std::map<std::string, std::string> lines;
    std::set<std::string> methods;
    for (std::size_t row = 0; row < runs_.size(); ++row) {
      if (!methods.insert(to_string(runs_.summary().columns.at("method")[row])).second) continue;
      const StoredRun run = runs_.run(row);
      const Settings stored = from_json(run.facts.text("settings"));
      for (const auto& [name, value] : run.settings.values) {
        if (!stored.has(name))
          lines[name] = fmt::format("{} = {}\n", literal(name), literal(value));
      }
    }
    std::string text;
    for (const auto& [name, line] : lines) text += line;
    return text;
  }

  /// `literal` writes no quote within a text, so quotes tell where each begins and ends.
  std::string with_packed_files(std::string_view line, const std::string& role) {
    const std::string key(take_until(line, "="));
    const bool is_list = trimmed(line).starts_with('[');
    std::vector<std::string> items;
    for (take_until(line, "\""); !line.empty(); take_until(line, "\"")) {
      const std::string name =
          from_json(fmt::format(R"({{"name": "{}"}})", take_until(line, "\""))).text("name");
      if (const std::optional<std::string> path = packed(role, name))
        items.push_back(literal(*path));
    }
    if (items.empty()) throw InputError("these results hold none of the study's pictures");
    return fmt::format(fmt::runtime(is_list ? "{}= [{}]" : "{}= {}"), key, joined(items, ", "));
  }

  std::optional<std::string> packed(const std::string& role, const std::string& name) {
    const bool is_code_itself = role == kStartRole && name.find('\n') != name.npos;
    if (name.empty() || is_code_itself) return name;
    if (paths_.contains({role, name})) return paths_.at({role, name});
    if (const std::optional<Input> input = find(role, name))
      return paths_[{role, name}] = parcel_.add(*input, true);
    if (role != kPictureRole) {
      // It keeps its place in the list, on which a sample depends.
      warn_(fmt::format("no stored run has used the {} {}, so these results do not hold it", role,
                        name));
      return paths_[{role, name}] = name;
    }
    warn_("these results do not hold the picture " + name + ", so it is left out");
    return {};
  }

  std::optional<Input> find(const std::string& role, const std::string& name) const {
    for (const InputEntry& entry : runs_.inputs()) {
      if (entry.role == role && entry.name == name) return read_input(runs_.root(), entry);
    }
    // An earlier release kept no files, so a run that has used this one must tell.
    const auto& columns = runs_.summary().columns;
    for (std::size_t row = 0; row < runs_.size(); ++row) {
      const auto has = [&](const char* column, const std::string& value) {
        return columns.contains(column) && to_string(columns.at(column)[row]) == value;
      };
      if (role == kStartRole && has("run.init", name))
        return Input{role, name, runs_.run(row).settings.text("run.init")};
      if (role == kMaskRole && mask_of(runs_.run(row).settings) == name)
        return runs_.target_of(runs_.run(row)).mask;
      if (role == kPictureRole &&
          (has("target", name) || has("target", std::filesystem::path(name).filename()))) {
        Input picture = runs_.target_of(runs_.run(row)).picture;
        picture.name = name;
        return picture.bytes.empty() ? std::nullopt : std::optional(picture);
      }
    }
    return {};
  }

  const StoredRuns& runs_;
  Warn warn_;
  Parcel parcel_;
  std::map<std::pair<std::string, std::string>, std::string> paths_;  // by role and name
};

/// Plans the exported study, and warns of stored runs that it would not repeat.
void check_export(const std::filesystem::path& file, const StoredRuns& runs, const Warn& warn) {
  SingleRank alone;
  Plan plan;
  try {
    plan = plan_study({file, runs.scratch() / "unused"}, alone, [](const std::string&) {}).plan;
  } catch (const InputError& error) {
    return warn(std::string("this program cannot run the exported study: ") + error.what() +
                ". A method of your own needs the script or program that registers it");
  }
  const std::set<std::string> planned(plan.ids.begin(), plan.ids.end());
  std::size_t missing = 0, renamed = 0;
  for (std::size_t row = 0; row < runs.size(); ++row) {
    if (planned.contains(runs.summary().ids[row])) continue;
    const StoredRun run = runs.run(row);
    ++(planned.contains(run_id(run.facts.text("target_id"), run.settings)) ? renamed : missing);
  }
  if (renamed > 0) {
    warn(
        fmt::format("the exported study repeats {} under new ids, since before ifsfit 0.4 an id "
                    "followed the path of its mask",
                    counted(renamed, "run")));
  }
  if (missing > 0) {
    warn(fmt::format("the exported study does not repeat {} of these results; --run exports each",
                     counted(missing, "run")));
  }
}

}  // namespace

std::filesystem::path export_study(const StoredRuns& runs, const ExportOptions& options) {
  const std::string config = to_string(runs.root().attributes()["config"]);
  if (config.find("\n[study]\n") == config.npos ||
      config.find("\n# Joined with:\n") != config.npos) {
    throw InputError(options.source.string() +
                     " joins several studies or fits, which no one study file repeats; export "
                     "those, or name a run with --run");
  }
  StudyPacker(runs, options.warn).pack(config).write(options.folder, {}, options.overwrite);
  std::filesystem::path file = options.folder / "study.toml";
  check_export(file, runs, options.warn);
  return file;
}

}  // namespace ifsfit
