#include "study/target_reader.hpp"

#include <algorithm>

#include "ifsfit/base/error.hpp"
#include "settings/config_file.hpp"

namespace ifsfit {

std::string image_key(const Settings& settings) {
  Settings image = settings;
  std::erase_if(image.values, [](const auto& entry) { return !entry.first.starts_with("image."); });
  return to_json(image);
}

std::shared_ptr<const Target> TargetReader::read(const Case& one) {
  constexpr std::size_t kMostPixelsKept = 4'000'000;  // some 20 MB, or ten usual pictures
  Settings settings = plan_.configurations[one.configuration].settings;
  const std::string key = std::to_string(one.picture) + image_key(settings);
  std::size_t pixels = 0;
  for (const auto& [its_key, target] : latest_) {
    if (its_key == key) return target;
    pixels += target->picture.size.area();
  }
  for (; pixels > kMostPixelsKept; latest_.pop_front())
    pixels -= latest_.front().second->picture.size.area();

  if (const std::string& mask = plan_.mask_hashes.at(one.configuration); !mask.empty())
    settings.values["image.mask"] = folder_.input(mask).string();
  const std::filesystem::path copy = folder_.input(plan_.picture_hashes.at(one.picture));
  const std::string cure = "; the same command copies " + one.target + " again";
  Target target;
  try {
    target = read_target(copy, settings);
  } catch (const InputError& error) {
    throw std::runtime_error(error.what() + cure);
  }
  if (target.id != one.target_id) throw std::runtime_error(copy.string() + " has changed" + cure);
  target.name = one.target;
  return latest_.emplace_back(key, std::make_shared<const Target>(std::move(target))).second;
}

}  // namespace ifsfit
