#include "runs/labels.hpp"

#include "base/conduct.hpp"
#include "base/hash.hpp"
#include "settings/config_file.hpp"
#include "settings/former_defaults.hpp"

namespace ifsfit {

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

}  // namespace ifsfit
