#include "settings/stored_settings.hpp"

namespace ifsfit {
namespace {

struct StoredSetting {
  std::string name;
  SettingValue value;

  void transfer(Archive& archive) {
    auto type = static_cast<std::uint8_t>(value.index());
    archive(name, type);
    if (archive.restoring())
      value = std::vector<SettingValue>{false, std::int64_t{0}, 0.0, ""}.at(type);
    std::visit([&](auto& held) { archive(held); }, value);
  }
};

}  // namespace

void transfer_settings(Archive& archive, Settings& settings) {
  std::vector<StoredSetting> stored;
  for (const auto& [name, value] : settings.values) stored.push_back({name, value});
  archive(stored);
  if (!archive.restoring()) return;
  for (const auto& [name, value] : stored) settings.values[name] = value;
}

}  // namespace ifsfit
