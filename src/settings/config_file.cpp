#include "settings/config_file.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>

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
    throw error_at(path, line_of(error.source()), error.description());
  }
}

std::optional<SettingValue> value_of(const toml::node& node) {
  if (const auto* flag = node.as_boolean()) return flag->get();
  if (const auto* whole = node.as_integer()) return whole->get();
  if (const auto* real = node.as_floating_point()) return real->get();
  if (const auto* text = node.as_string()) return text->get();
  return {};
}

void flatten(const std::filesystem::path& path, const toml::table& table, const std::string& prefix,
             std::vector<ConfigEntry>& entries) {
  for (const auto& [key, node] : table) {
    ConfigEntry entry{prefix + std::string(key.str()), line_of(node.source()), node.is_array()};
    const auto add = [&](const toml::node& item) {
      const std::optional<SettingValue> value = value_of(item);
      if (value) return entry.items.push_back({*value, line_of(item.source())});
      throw error_at(path, line_of(item.source()),
                     entry.name + " takes numbers, texts or truth values only");
    };
    if (const toml::table* section = node.as_table()) {
      flatten(path, *section, entry.name + ".", entries);
    } else if (entry.name == "format") {
      if (node.value_exact<std::int64_t>() == kFormat) continue;
      throw error_at(path, entry.line, fmt::format("this version reads format {} only", kFormat));
    } else {
      if (!entry.is_list) add(node);
      if (entry.is_list) std::ranges::for_each(*node.as_array(), add);
      entries.push_back(std::move(entry));
    }
  }
}

}  // namespace

const SettingValue& ConfigEntry::single() const {
  if (is_list) throw InputError(name + " must be one number, text or truth value");
  return items.front().value;
}

InputError error_at(const std::filesystem::path& path, int line, std::string_view cause) {
  return InputError(fmt::format("{}:{}: {}", path.string(), line, cause));
}

std::vector<ConfigEntry> read_entries(const std::filesystem::path& path) {
  std::vector<ConfigEntry> entries;
  flatten(path, parse(path), "", entries);
  // TOML tells "a.b" from a.b, but they name one setting.
  std::ranges::sort(entries, {}, &ConfigEntry::name);
  if (const auto twice = std::ranges::adjacent_find(entries, {}, &ConfigEntry::name);
      twice != entries.end()) {
    throw error_at(path, std::max(twice[0].line, twice[1].line), twice->name + " is given twice");
  }
  std::ranges::stable_sort(entries, {}, &ConfigEntry::line);
  return entries;
}

Settings read_config(const std::filesystem::path& path) {
  Settings settings;
  for (const ConfigEntry& entry : read_entries(path)) {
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

}  // namespace ifsfit
