#include "results/export.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "cli/command.hpp"
#include "cli/job_script.hpp"

namespace ifsfit::cli {
namespace {

int run_export(const Arguments& arguments) {
  ExportOptions options{.source = arguments.text("DIR"),
                        .folder = arguments.text("--output"),
                        .overwrite = arguments.has("--overwrite"),
                        .warn = warn};
  if (arguments.has("--run")) options.run = arguments.text("--run");
  std::vector<std::string> words = export_results(options);
  words.insert(words.end(), {"-o", options.folder / "again"});
  fmt::print("Exported to {}. To repeat it:\n  ifsfit {}\n", printable(options.folder),
             printable(shell_words(words)));
  return kDone;
}

}  // namespace

Command export_command() {
  return {.name = "export",
          .summary = "Unpack a study or one run from its results, ready to be repeated",
          .example = "ifsfit export out/quick -o for-referee",
          .options = {{"DIR", "", "a study's or fit's folder, or a results file", true},
                      {"-o,--output", "OUT", "the folder to write", true},
                      {"--run", "ID", "only this run: what `fit` writes, and config.toml"},
                      {"--overwrite", "", "replace files that are there"}},
          .run = run_export};
}

}  // namespace ifsfit::cli
