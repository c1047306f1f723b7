#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "ifsfit/base/error.hpp"
#include "ifsfit/base/settings.hpp"

namespace ifsfit {

/// As {from = 0.1, to = 0.9, step = 0.2} or {from = 40, to = 640, count = 5, log = true}.
struct ValueRange {
  double from = 0, to = 0;
  std::optional<double> step, count;
  bool log = false;
};

/// A key of a TOML file, with its value, its list of values or its range.
struct ConfigEntry {
  struct Item {
    SettingValue value;
    int line = 0;
  };

  std::string name;  ///< With its sections, joined by dots.
  int line = 0;
  bool is_list = false;  ///< Also for a range.
  std::vector<Item> items;
  std::optional<ValueRange> range;
  std::size_t grid = 0;  ///< Which [[sweep]] it stands under, from 0.

  /// Throws InputError for a list.
  const SettingValue& single() const;
};

/// The name of the entry, without values, that each [[sweep]] itself gives.
inline constexpr const char* kGridEntry = "[[sweep]]";

/// Whether this entry, without values, stands for an empty section. Its name is as "[race]".
inline bool is_empty_section(const ConfigEntry& entry) {
  return entry.name.starts_with('[') && entry.name != kGridEntry && entry.items.empty();
}

/// All but `format`, which is checked, in the file's order. Throws InputError with the line.
std::vector<ConfigEntry> read_entries(const std::filesystem::path& path);

/// `value` as the TOML of a list or range, as typed on a command line; nothing if it is neither.
std::optional<ConfigEntry> parse_list(const std::string& name, const std::string& value);

InputError error_at(const std::filesystem::path& path, int line, std::string_view cause);

/// Reads settings from TOML. Throws InputError with the file, the line and the cause.
Settings read_config(const std::filesystem::path& path);

/// The reverse.
std::string to_toml(const Settings& settings);

/// The same spelling is valid in TOML and in JSON.
std::string literal(const SettingValue& value);

/// One flat object, by setting name.
std::string to_json(const Settings& settings);
/// The reverse, without checks of names or ranges.
Settings from_json(const std::string& text);

}  // namespace ifsfit
