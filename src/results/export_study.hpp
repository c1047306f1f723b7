#pragma once

#include "results/export.hpp"
#include "results/stored_runs.hpp"

namespace ifsfit {

/// Writes study.toml and the files that it names, and returns its path.
std::filesystem::path export_study(const StoredRuns& runs, const ExportOptions& options);

}  // namespace ifsfit
