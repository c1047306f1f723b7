#include "settings/config_file.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "base/text.hpp"
#include "ifsfit/base/error.hpp"
#include "settings/catalog.hpp"

namespace ifsfit {
namespace {

constexpr std::int64_t kFormat = 1;
constexpr std::size_t kMaxFileBytes = 1 << 20;
constexpr int kMaxNesting = 8;

int line_of(const toml::source_region& source) { return static_cast<int>(source.begin.line); }

/// The parser recurses once for each bracket and each dot of a key, so those are counted first.
void check_nesting(const std::filesystem::path& path, std::string_view text) {
  int line = 1;
  int brackets = 0;
  int dots = 0;
  char closer = 0;  // of the text or comment that is open
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    if (letter == '\n') {
      ++line;
      dots = closer = 0;
    } else if (closer != 0) {
      if (closer == '"' && letter == '\\') ++i;
      if (letter == closer) closer = 0;
    } else if (letter == '"' || letter == '\'' || letter == '#') {
      closer = letter == '#' ? '\n' : letter;
    } else {
      brackets += int{letter == '[' || letter == '{'} - int{letter == ']' || letter == '}'};
      dots = letter == ',' ? 0 : dots + int{letter == '.'};
    }
    if (std::max(brackets, dots) > kMaxNesting) {
      throw error_at(path, line,
                     fmt::format("this is nested over the limit of {} deep", kMaxNesting));
    }
  }
}

toml::table parse(const std::filesystem::path& path) {
  std::error_code no_size;
  const bool too_large = std::filesystem::file_size(path, no_size) > kMaxFileBytes && !no_size;
  const std::string text = too_large ? "" : read_text(path);
  if (too_large || text.size() > kMaxFileBytes) {
    throw InputError(
        fmt::format("{} is over the limit of {} MiB", path.string(), kMaxFileBytes >> 20));
  }
  check_nesting(path, text);
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    const std::string cause(error.description());
    const bool mixes = cause.find("redefine") != cause.npos && cause.find("sweep") != cause.npos;
    throw error_at(
        path, line_of(error.source()),
        mixes ? "for several grids, head each of them [[sweep]], and none [sweep]" : cause);
  }
}

std::optional<SettingValue> value_of(const toml::node& node) {
  if (const auto* flag = node.as_boolean()) return flag->get();
  if (const auto* whole = node.as_integer()) return whole->get();
  if (const auto* real = node.as_floating_point()) return real->get();
  if (const auto* text = node.as_string()) return text->get();
  return {};
}

/// Nothing for a table that is a section.
std::optional<ValueRange> range_in(const toml::table& table) {
  if (!table.contains("from") && !table.contains("to")) return {};
  ValueRange range;
  for (const auto& [key, node] : table) {
    const std::optional<double> number = node.value<double>();
    if (key == "log" && node.is_boolean()) {
      range.log = node.value_or(false);
    } else if (!node.is_number() || !number || !std::isfinite(*number) ||
               (key != "from" && key != "to" && key != "step" && key != "count")) {
      throw InputError(
          fmt::format("a range has the numbers from, to, and step or count, and may have log = "
                      "true; {} is wrong",
                      key.str()));
    }
    if (key == "step") range.step = number;
    if (key == "count") range.count = number;
  }
  if (!table.contains("from") || !table.contains("to"))
    throw InputError("a range needs from and to");
  range.from = table["from"].value_or(0.0);
  range.to = table["to"].value_or(0.0);
  return range;
}

/// Nothing for a section. `line` follows the reading, so that an error can be placed.
std::optional<ConfigEntry> entry_of(std::string name, const toml::node& node, int& line) {
  ConfigEntry entry{std::move(name), line = line_of(node.source()), !node.is_value()};
  const auto add = [&](const toml::node& item) {
    line = line_of(item.source());
    const std::optional<SettingValue> value = value_of(item);
    if (!value) throw InputError(entry.name + " takes numbers, texts or truth values only");
    entry.items.push_back({*value, line});
  };
  if (const toml::table* table = node.as_table()) {
    entry.range = range_in(*table);
    if (!entry.range) return {};
  } else if (const toml::array* list = node.as_array()) {
    std::ranges::for_each(*list, add);
  } else {
    add(node);
  }
  return entry;
}

struct Flattener {
  std::vector<ConfigEntry> entries;
  int line = 0;

  void add(const toml::table& table, const std::string& prefix, std::size_t grid) {
    for (const auto& [key, node] : table) {
      const std::string name = prefix + std::string(key.str());
      line = line_of(node.source());
      if (name == "format") {
        if (node.value_exact<std::int64_t>() == kFormat) continue;
        throw InputError(fmt::format("this version reads format {} only", kFormat));
      }
      if (name == "sweep" && node.is_array_of_tables()) {
        add_grids(*node.as_array());
      } else if (std::optional<ConfigEntry> entry = entry_of(name, node, line)) {
        entry->grid = grid;
        entries.push_back(std::move(*entry));
      } else if (prefix.empty() && node.as_table()->empty()) {
        entries.push_back({.name = "[" + name + "]", .line = line, .is_list = true});
      } else {
        add(*node.as_table(), name + ".", grid);
      }
    }
  }

  void add_grids(const toml::array& grids) {
    for (std::size_t grid = 0; grid < grids.size(); ++grid) {
      line = line_of(grids[grid].source());
      entries.push_back({.name = kGridEntry, .line = line, .is_list = true, .grid = grid});
      add(*grids[grid].as_table(), "sweep.", grid);
    }
  }
};

}  // namespace

const SettingValue& ConfigEntry::single() const {
  if (is_list) throw InputError(name + " must be one number, text or truth value");
  return items.front().value;
}

InputError error_at(const std::filesystem::path& path, int line, std::string_view cause) {
  return InputError(fmt::format("{}:{}: {}", path.string(), line, cause));
}

std::vector<ConfigEntry> read_entries(const std::filesystem::path& path) {
  const toml::table root = parse(path);
  Flattener flattener;
  try {
    flattener.add(root, "", 0);
  } catch (const InputError& error) {
    throw error_at(path, flattener.line, error.what());
  }
  std::vector<ConfigEntry> entries = std::move(flattener.entries);
  // TOML tells "a.b" from a.b, but they name one setting.
  const auto key = [](const ConfigEntry& entry) { return std::tie(entry.grid, entry.name); };
  std::ranges::sort(entries, {}, key);
  if (const auto twice = std::ranges::adjacent_find(entries, {}, key); twice != entries.end()) {
    throw error_at(path, std::max(twice[0].line, twice[1].line), twice->name + " is given twice");
  }
  std::ranges::stable_sort(entries, {}, &ConfigEntry::line);
  return entries;
}

std::optional<ConfigEntry> parse_list(const std::string& name, const std::string& value) {
  if (!value.starts_with('[') && !value.starts_with('{')) return {};
  check_nesting("--set", value);
  try {
    const toml::table root = toml::parse("value = " + value);
    int line = 0;
    return entry_of(name, *root.get("value"), line);
  } catch (const toml::parse_error&) {
    return {};
  }
}

Settings read_config(const std::filesystem::path& path) {
  Settings settings;
  for (const ConfigEntry& entry : read_entries(path)) {
    if (is_empty_section(entry)) continue;
    try {
      const Setting setting = find_setting(entry.name);
      settings.values[entry.name] = setting.checked(entry.single());
    } catch (const InputError& error) {
      throw error_at(path, entry.line, error.what());
    }
  }
  return settings;
}

std::string literal(const SettingValue& value) {
  if (const auto* text = std::get_if<std::string>(&value)) {
    std::string quoted = "\"";
    for (const char letter : valid_utf8(*text)) {
      const bool plain = static_cast<unsigned char>(letter) >= ' ' && letter != '"' &&
                         letter != '\\' && letter != '\x7f';
      quoted += plain ? std::string(1, letter) : fmt::format("\\u{:04x}", static_cast<int>(letter));
    }
    return quoted + '"';
  }
  const std::string number = to_string(value);
  const bool looks_whole = number.find_first_of(".e") == std::string::npos;
  return std::holds_alternative<double>(value) && looks_whole ? number + ".0" : number;
}

std::string to_toml(const Settings& settings) {
  std::string text = fmt::format("format = {}\n", kFormat);
  std::string open_section;
  for (const auto& [name, value] : settings.values) {
    const std::size_t dot = name.find('.');
    if (name.substr(0, dot) != open_section) {
      open_section = name.substr(0, dot);
      text += fmt::format("\n[{}]\n", open_section);
    }
    text += fmt::format("{} = {}\n", name.substr(dot + 1), literal(value));
  }
  return text;
}

std::string to_json(const Settings& settings) {
  std::vector<std::string> members;
  for (const auto& [name, value] : settings.values) {
    members.push_back(literal(name) + ": " + literal(value));
  }
  return "{" + joined(members, ", ") + "}";
}

// `literal` writes no quote within a text, so quotes tell the names from the values.
Settings from_json(const std::string& text) {
  std::string toml_text = text;
  bool in_quotes = false;
  for (char& letter : toml_text) {
    if (letter == '"') in_quotes = !in_quotes;
    if (letter == ':' && !in_quotes) letter = '=';
  }
  const toml::table root = toml::parse("all = " + toml_text);
  Settings settings;
  if (const toml::table* all = root["all"].as_table()) {
    for (const auto& [key, node] : *all)
      settings.values[std::string(key.str())] = value_of(node).value();
  }
  return settings;
}

}  // namespace ifsfit
