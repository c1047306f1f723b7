#pragma once

#include <map>
#include <optional>

#include "store/hdf5.hpp"

namespace ifsfit {

/// The summary of one results file.
struct SourceSummary {
  explicit SourceSummary(const hdf5::Group& root);

  std::map<std::string, std::vector<SettingValue>> columns;
  std::vector<std::string> ids;
  std::vector<std::string> swept;
};

/// One summary for the runs of several files. A setting counts as swept if it was in any source, or
/// if the runs differ in it. What a run has no value for is NaN, or an empty text.
class JoinedSummary {
 public:
  /// Takes that row of the source. Rows are written in the order of `place`.
  void add(std::size_t place, const SourceSummary& source, std::size_t row, Settings settings);
  /// Notes a source's columns and swept settings, even if it has no run.
  void add_columns(const SourceSummary& source);

  std::vector<std::string> swept() const;
  void write(const hdf5::Group& group) const;

 private:
  struct Row {
    std::vector<std::optional<SettingValue>> cells;  // by the columns' numbers
    std::size_t settings = 0;
  };

  std::size_t number_of(const std::string& column);
  std::optional<SettingValue> cell(const Row& row, const std::string& name) const;

  std::map<std::string, std::size_t> columns_;
  std::map<std::size_t, Row> rows_;
  std::vector<Settings> settings_;  // without the seed, and only when they change
  std::vector<std::string> swept_;
};

}  // namespace ifsfit
