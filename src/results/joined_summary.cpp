#include "results/joined_summary.hpp"

#include <algorithm>
#include <limits>
#include <set>

namespace ifsfit {

SourceSummary::SourceSummary(const hdf5::Group& root) {
  const hdf5::Group summary = root.group("summary");
  for (const std::string& name : summary.names()) columns[name] = summary.column(name);
  for (const SettingValue& id : columns["id"]) ids.push_back(to_string(id));
  if (!root.has("swept")) return;
  for (const SettingValue& name : root.column("swept")) swept.push_back(to_string(name));
}

std::size_t JoinedSummary::number_of(const std::string& column) {
  return columns_.try_emplace(column, columns_.size()).first->second;
}

void JoinedSummary::add(std::size_t place, const SourceSummary& source, std::size_t row,
                        Settings settings) {
  settings.values.erase("run.seed");
  if (settings_.empty() || settings_.back() != settings) settings_.push_back(std::move(settings));
  Row& added = rows_[place] = {.settings = settings_.size() - 1};
  for (const auto& [name, values] : source.columns) {
    const std::size_t number = number_of(name);
    added.cells.resize(columns_.size());
    added.cells[number] = values.at(row);
  }
}

void JoinedSummary::add_columns(const SourceSummary& source) {
  for (const auto& [name, values] : source.columns) number_of(name);
  for (const std::string& name : source.swept) {
    if (std::ranges::count(swept_, name) == 0) swept_.push_back(name);
  }
}

/// Two methods differ in their defaults, which is no sweep, so each method's runs are compared.
std::vector<std::string> JoinedSummary::swept() const {
  std::map<std::pair<SettingValue, std::string>, SettingValue> first;
  std::set<std::string> differing;
  for (const Settings& settings : settings_) {
    const SettingValue& method = settings.values.at("run.method");
    if (method != settings_.front().values.at("run.method")) differing.insert("run.method");
    for (const auto& [name, value] : settings.values) {
      if (first.try_emplace({method, name}, value).first->second != value) differing.insert(name);
    }
  }
  std::vector<std::string> names = swept_;
  for (const std::string& name : differing) {
    if (std::ranges::count(names, name) == 0) names.push_back(name);
  }
  return names;
}

std::optional<SettingValue> JoinedSummary::cell(const Row& row, const std::string& name) const {
  const auto column = columns_.find(name);
  if (column != columns_.end() && column->second < row.cells.size() && row.cells[column->second])
    return row.cells[column->second];
  const Settings& settings = settings_[row.settings];
  return settings.has(name) ? std::optional(settings.values.at(name)) : std::nullopt;
}

void JoinedSummary::write(const hdf5::Group& group) const {
  const std::vector<std::string> swept_names = swept();
  std::set<std::string> names(swept_names.begin(), swept_names.end());
  for (const auto& [name, number] : columns_) names.insert(name);
  for (const std::string& name : names) {
    SettingValue gap = std::numeric_limits<double>::quiet_NaN();
    for (const auto& [place, row] : rows_) {
      const std::optional<SettingValue> value = cell(row, name);
      if (value && std::holds_alternative<std::string>(*value)) gap = "";
    }
    std::vector<SettingValue> values;
    for (const auto& [place, row] : rows_) values.push_back(cell(row, name).value_or(gap));
    group.write(name, values);
  }
}

}  // namespace ifsfit
