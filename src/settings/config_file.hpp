#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "ifsfit/base/error.hpp"
#include "ifsfit/base/settings.hpp"

namespace ifsfit {

/// A key of a TOML file, with its value or its list of values.
struct ConfigEntry {
  struct Item {
    SettingValue value;
    int line = 0;
  };

  std::string name;  ///< With its sections, joined by dots.
  int line = 0;
  bool is_list = false;
  std::vector<Item> items;

  /// Throws InputError for a list.
  const SettingValue& single() const;
};

/// All but `format`, which is checked, in the file's order. Throws InputError with the line.
std::vector<ConfigEntry> read_entries(const std::filesystem::path& path);

InputError error_at(const std::filesystem::path& path, int line, std::string_view cause);

/// Reads settings from TOML. Throws InputError with the file, the line and the cause.
Settings read_config(const std::filesystem::path& path);

/// The reverse.
std::string to_toml(const Settings& settings);

/// The same spelling is valid in TOML and in JSON.
std::string literal(const SettingValue& value);

/// One flat object, by setting name.
std::string to_json(const Settings& settings);

}  // namespace ifsfit
