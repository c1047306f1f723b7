// `report` hands over to the Python package in analysis/.

#include <fmt/format.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "cli/command.hpp"
#include "cli/process.hpp"

namespace ifsfit::cli {
namespace {

namespace fs = std::filesystem;

// Both scripts take the working folder off Python's path, where a user's files could hide modules.
constexpr const char* kProbe = R"(import sys
sys.path = [folder for folder in sys.path if folder]
from importlib.util import find_spec
modules = "h5py jinja2 matplotlib numpy pandas PIL scipy".split()
sys.exit(sys.version_info < (3, 10) or not all(map(find_spec, modules))))";

constexpr const char* kLaunch = R"(import sys
sys.path = [sys.argv[1]] + [folder for folder in sys.path if folder]
from ifsfit_analysis.command import main
sys.exit(main(sys.argv[2:])))";

bool has_modules(const std::string& python) {
  try {
    return run_child({python, "-c", kProbe}, ErrorOutput::kDropped) == 0;
  } catch (const std::system_error&) {
    return false;  // there is no such Python
  }
}

std::string find_python(const ProgramOptions& program) {
  std::vector<std::string> candidates{"python3", "/usr/bin/python3"};
  if (!program.python.empty()) candidates.insert(candidates.begin(), program.python);
  const char* chosen = std::getenv("IFSFIT_PYTHON");
  if (chosen != nullptr && *chosen != 0) candidates = {chosen};
  for (const std::string& python : candidates) {
    if (has_modules(python)) return python;
  }
  throw std::runtime_error(fmt::format(
      "a report needs Python 3.10 or later with the modules of Debian's python3-h5py "
      "python3-jinja2 python3-matplotlib python3-numpy python3-pandas python3-pil python3-scipy, "
      "and {} lacks some. Install them, or set IFSFIT_PYTHON to a Python that has them",
      candidates.back()));
}

/// The source tree that a build folder was configured from, or nothing.
fs::path source_of(const fs::path& build) {
  constexpr std::string_view kKey = "CMAKE_HOME_DIRECTORY:INTERNAL=";
  std::ifstream cache(build / "CMakeCache.txt");
  for (std::string line; std::getline(cache, line);) {
    if (line.starts_with(kKey)) return line.substr(kKey.size());
  }
  return {};
}

fs::path find_package(const fs::path& program, const fs::path& named) {
  if (!named.empty() && fs::exists(named / "ifsfit_analysis")) return named;
  const fs::path prefix = program.parent_path().parent_path();
  const fs::path installed = prefix / "share/ifsfit";
  for (const fs::path& root : {installed, source_of(program.parent_path()), prefix}) {
    if (!root.empty() && fs::exists(root / "analysis/ifsfit_analysis")) return root / "analysis";
  }
  throw std::runtime_error(fmt::format(
      "the report's Python package is not in {}; run an installed ifsfit, or the one in its build "
      "folder",
      (installed / "analysis").string()));
}

int run_report(const Arguments& arguments) {
  const ProgramOptions& program = arguments.program;
  std::vector<std::string> words{find_python(program), "-B", "-c", kLaunch,
                                 find_package(program.command.front(), program.analysis_folder)};
  for (const auto& [name, values] : arguments.values) {
    if (name == "DIR") continue;
    for (const std::string& value : values) words.push_back(fmt::format("{}={}", name, value));
  }
  words.emplace_back("--");
  for (const std::string& folder : arguments.all("DIR")) words.push_back(folder);
  // The report draws through this program, or else through the Python package that we run in.
  if (program.command.size() > 1) return run_child(std::move(words));
  setenv("IFSFIT_PROGRAM", program.command.front().c_str(), 1);
  hand_over_to(std::move(words));
}

}  // namespace

Command report_command() {
  return {.name = "report",
          .summary = "Write a page with the tables, figures and tests of fits and studies",
          .example = "ifsfit report out/quick",
          .options = {{"DIR", "", "a fit's or study's folder, or a results file", true, true},
                      {"-o,--output", "FOLDER", "by default report/ in the first DIR"},
                      {"--metric", "NAME", "what to rank by; intersection_over_union by default"},
                      {"--success", "IOU", "the least IoU of a successful run; 0.7 by default"},
                      {"--target", "NAME",
                       "a target to draw figures for; by default the first four", false, true},
                      {"--run", "ID", "a run to show in detail, beside the best", false, true}},
          .run = run_report};
}

}  // namespace ifsfit::cli
