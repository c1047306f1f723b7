#include "cli/setting_options.hpp"

#include <array>

#include "base/text.hpp"
#include "ifs/formats/code_text.hpp"
#include "runs/labels.hpp"
#include "settings/catalog.hpp"
#include "settings/config_file.hpp"

namespace ifsfit::cli {
namespace {

struct Shortcut {
  const char* option;
  const char* value_name;
  const char* setting;
};

constexpr std::array kShortcuts{
    Shortcut{"--method", "NAME", "run.method"},
    Shortcut{"--seed", "S", "run.seed"},
    Shortcut{"--maps", "N", "run.maps"},
    Shortcut{"--mesh", "M", "run.mesh"},
    Shortcut{"--iterations", "I", "run.iterations"},
    Shortcut{"--evaluations", "E", "run.evaluations"},
    Shortcut{"--time-limit", "SECONDS", "run.time_limit"},
    Shortcut{"--init", "CODE", "run.init"},
    Shortcut{"--entry", "NAME", "run.init_entry"},
    Shortcut{"--islands", "K", "islands.count"},
    Shortcut{"--background", "COLOR", "image.background"},
    Shortcut{"--threshold", "T", "image.threshold"},
    Shortcut{"--crop", "WxH+X+Y", "image.crop"},
    Shortcut{"--mask", "PICTURE", "image.mask"},
    Shortcut{"--clutter", "WHAT", "image.clutter"},
};

}  // namespace

std::vector<Option> with_setting_options(std::vector<Option> options, const std::string& prefix) {
  for (const auto& [option, value_name, name] : kShortcuts) {
    const Setting setting = find_setting(name);
    if (!setting.name.starts_with(prefix)) continue;
    const std::string choices = setting.choices.empty() ? "" : ": " + joined(setting.choices, ", ");
    options.push_back({option, value_name, setting.help + choices});
  }
  options.push_back({"--config", "FILE", "settings in TOML; other options override them"});
  options.push_back({.names = "--set",
                     .value_name = "SECTION.KEY=VALUE",
                     .help = "any setting; `ifsfit settings` lists them",
                     .repeatable = true});
  return options;
}

Settings chosen_settings(const Arguments& arguments) {
  Settings settings;
  if (arguments.has("--config")) {
    const std::filesystem::path config = arguments.text("--config");
    settings = read_config(config);
    // An exported run's mask lies beside its config.toml, wherever that has been carried.
    const std::string mask = mask_of(settings);
    if (!mask.empty() && !is_there(mask) && is_there(config.parent_path() / mask))
      settings.values["image.mask"] = (config.parent_path() / mask).string();
  }
  for (const std::string& assignment : arguments.all("--set")) {
    assign(settings, assignment);
    if (looks_like_list(std::string(trimmed(assignment.substr(assignment.find('=') + 1)))))
      warn("--set " + assignment + " is taken as one text, since only a study sweeps a list");
  }
  for (const auto& [option, value_name, name] : kShortcuts) {
    if (arguments.has(option))
      settings.values[name] = find_setting(name).parsed(arguments.text(option));
  }
  return settings;
}

Option entry_option() {
  return {"--entry", "NAME", "the entry to take from a Fractint or flame file"};
}

Code given_code(const Arguments& arguments) {
  CodeReading reading = read_code_as_written(arguments.text("CODE"), arguments.text("--entry"));
  for (const std::string& warning : reading.warnings) warn(warning);
  return std::move(reading.code);
}

Option threads_option() {
  return {"--threads", "T", "threads on each rank; by default, the cores it is allowed"};
}

int requested_threads(const Arguments& arguments) {
  return static_cast<int>(arguments.integer("--threads", 0, 1, 1024));
}

}  // namespace ifsfit::cli
