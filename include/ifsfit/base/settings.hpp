#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace ifsfit {

using SettingValue = std::variant<bool, std::int64_t, double, std::string>;

/// The one declaration of a setting. Validation, help, TOML and stored configurations follow it.
struct Setting {
  /// What lets a folder from before the setting existed resume with the runs that it began with.
  struct Addition {
    int release = 0;      ///< The release that added the setting; the first is 1.
    SettingValue former;  ///< Stands for the behaviour before it, and is left out of a run's id.
  };

  std::string name;       ///< "section.key"
  SettingValue fallback;  ///< The default, whose type is the setting's type.
  double low = 0;         ///< A number's range, ends included.
  double high = 0;
  std::vector<std::string> choices;  ///< The allowed texts; any text if empty.
  std::string help;
  std::optional<Addition> addition = {};  ///< Nothing for a setting of the first release.

  static Setting flag(std::string name, bool fallback, std::string help);
  static Setting integer(std::string name, std::int64_t fallback, double low, double high,
                         std::string help);
  static Setting real(std::string name, double fallback, double low, double high, std::string help);
  static Setting text(std::string name, std::string fallback, std::vector<std::string> choices,
                      std::string help);

  /// This setting, as one that `release` added. Throws InputError if it does not allow `former`.
  Setting added_in(int release, const SettingValue& former) const;

  /// `value` in this setting's type. Throws InputError with what is allowed and what was given.
  SettingValue checked(const SettingValue& value) const;
  /// The same for a value typed on a command line.
  SettingValue parsed(const std::string& typed) const;
};

/// Values by setting name. The getters throw std::logic_error for a missing name or wrong type.
struct Settings {
  std::map<std::string, SettingValue> values;

  bool has(const std::string& name) const { return values.contains(name); }
  bool flag(const std::string& name) const;
  std::int64_t integer(const std::string& name) const;
  /// An integer whose range fits an int.
  int count(const std::string& name) const { return static_cast<int>(integer(name)); }
  double real(const std::string& name) const;
  const std::string& text(const std::string& name) const;

  bool operator==(const Settings&) const = default;
};

/// The value as a person would type it.
std::string to_string(const SettingValue& value);

}  // namespace ifsfit
