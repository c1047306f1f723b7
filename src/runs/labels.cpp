#include "runs/labels.hpp"

#include <sys/utsname.h>

#include <array>
#include <ctime>
#include <fstream>

#include "base/conduct.hpp"
#include "base/hash.hpp"
#include "base/process_id.hpp"
#include "base/text.hpp"
#include "settings/config_file.hpp"
#include "settings/former_defaults.hpp"

namespace ifsfit {
namespace {

std::string processor_name() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("model name"))
      return std::string(trimmed(line.substr(line.find(':') + 1)));
  }
  return "unknown";
}

std::string utc_now() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::array<char, 32> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%FT%TZ", gmtime_r(&now, &parts))};
}

}  // namespace

std::string mask_of(const Settings& settings) {
  return settings.has("image.mask") ? settings.text("image.mask") : "";
}

std::string run_id(const std::string& target_id, const Settings& settings,
                   const std::string& former_mask) {
  Settings identity = without_former_values(settings);
  if (!mask_of(settings).empty())
    identity.values["image.mask"] = former_mask.empty() ? SettingValue(true) : former_mask;
  return Hash().add(target_id).add(to_json(identity)).hex();
}

RunLabel label_run(const std::string& target_name, const std::string& target_id,
                   const Settings& settings, const std::string& former_mask) {
  Settings unlimited = settings;
  for (const char* name : kBudgetSettings) unlimited.values.erase(name);
  return {.id = run_id(target_id, settings, former_mask),
          .target = target_name,
          .target_id = target_id,
          .method = settings.text("run.method"),
          .seed = settings.integer("run.seed"),
          .settings_json = to_json(settings),
          .lineage = run_id(target_id, unlimited, former_mask)};
}

std::vector<NamedValue> provenance(int ranks, int threads) {
  utsname system{};
  uname(&system);
  return {{"created", utc_now()},
          {"host", host_name()},
          {"system", joined({system.sysname, system.release, system.machine}, " ")},
          {"processor", processor_name()},
          {"compiler", __VERSION__},
          {"ranks", ranks},
          {"threads", threads}};
}

}  // namespace ifsfit
