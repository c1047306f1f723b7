#pragma once

#include <filesystem>
#include <optional>

#include "store/record.hpp"

namespace ifsfit {

struct ExportOptions {
  std::filesystem::path source;  ///< A folder or a results file.
  std::filesystem::path folder;
  std::optional<std::string> run;  ///< Its id. Without one: the whole study, or a fit's one run.
  bool overwrite = false;
  Warn warn;
};

/// Unpacks a run or a study, and returns the arguments of the `ifsfit` command that repeats it,
/// without its --output. Throws InputError before it writes, if a file is in the way.
std::vector<std::string> export_results(const ExportOptions& options);

}  // namespace ifsfit
