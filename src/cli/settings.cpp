#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "cli/command.hpp"
#include "search/registry.hpp"
#include "settings/catalog.hpp"

namespace ifsfit::cli {
namespace {

std::string allowed_values(const Setting& setting) {
  if (std::holds_alternative<bool>(setting.fallback)) return "true, false";
  if (!std::holds_alternative<std::string>(setting.fallback)) {
    return fmt::format("{} to {}", setting.low, setting.high);
  }
  return setting.choices.empty() ? "any text" : joined(setting.choices, ", ");
}

std::string defaults_of(const Setting& setting) {
  std::vector<std::string> defaults{to_string(setting.fallback)};
  for (const MethodInfo& method : methods()) {
    if (method.defaults.has(setting.name)) {
      defaults.push_back(method.name + ": " + to_string(method.defaults.values.at(setting.name)));
    }
    if (std::ranges::count(method.ignores, setting.name) > 0) {
      defaults.push_back(method.name + " ignores it");
    }
  }
  return joined(defaults, "; ");
}

int run_settings_list(const Arguments& /*arguments*/) {
  fmt::print("Methods\n");
  for (const MethodInfo& method : methods())
    fmt::print("  {:<10} {}\n", method.name, method.summary);
  for (const Setting& setting : all_settings()) {
    fmt::print("\n{} = {}\n  {} ({})\n", setting.name, defaults_of(setting), setting.help,
               allowed_values(setting));
  }
  return kDone;
}

}  // namespace

Command settings_command() {
  return {.name = "settings",
          .summary = "List the methods, and every setting with its default and range",
          .example = "ifsfit settings | grep -A1 ^islands",
          .run = run_settings_list};
}

}  // namespace ifsfit::cli
