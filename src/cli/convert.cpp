#include "base/files.hpp"
#include "cli/setting_options.hpp"
#include "ifs/formats/code_text.hpp"
#include "ifs/framing.hpp"
#include "ifsfit/ifs/code_file.hpp"

namespace ifsfit::cli {
namespace {

int run_convert(const Arguments& arguments) {
  const Code code = given_code(arguments);
  const std::string output = arguments.text("OUT");
  require_writable(output, arguments.has("--overwrite"));
  write_code(output, shows_canvas(output) ? framed(code) : code);
  if (const auto warning = export_warning(output, code)) warn(*warning);
  return kDone;
}

}  // namespace

Command convert_command() {
  return {.name = "convert",
          .summary = "Write a code in another format",
          .example = "ifsfit convert fractint.ifs fern.json --entry fern",
          .options = {{"CODE", "", "a code.json, a Fractint file, a flame or a table", true},
                      {"OUT", "", "ends in .json, .ifs, .csv or .flam3", true},
                      entry_option(),
                      {"--overwrite", "", "replace OUT if it exists"}},
          .run = run_convert};
}

}  // namespace ifsfit::cli
