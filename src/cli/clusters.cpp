#include <fmt/format.h>

#include <algorithm>

#include "base/files.hpp"
#include "cli/setting_options.hpp"
#include "image/clustering.hpp"
#include "image/picture_name.hpp"

namespace ifsfit::cli {
namespace {

int run_clusters(const Arguments& arguments) {
  const Settings settings = chosen_settings(arguments);
  const std::string output = arguments.text("--output");
  require_writable(output, arguments.has("--overwrite"));
  require_picture_name(output);
  const Target target = read_target(arguments.text("PICTURE"), settings);
  for (const std::string& warning : target.warnings) warn(warning);
  write_picture(output, draw_clusters(target));
  fmt::print("cluster  colour      pixels\n");
  for (int label = 1; label <= std::ssize(target.palette); ++label) {
    fmt::print("{:7}  {}  {:9}\n", label, to_string(target.palette[label - 1]),
               std::ranges::count(target.labels, label));
  }
  return kDone;
}

}  // namespace

Command clusters_command() {
  return {.name = "clusters",
          .summary = "Draw a picture's colour clusters, each in its dominant colour",
          .example = "ifsfit clusters fern.png -o clusters.png --set image.clusters=3",
          .options = with_setting_options({{"PICTURE", "", "the picture to cluster", true},
                                           {"-o,--output", "OUT", "the picture to write", true},
                                           {"--overwrite", "", "replace OUT if it exists"}},
                                          "image."),
          .run = run_clusters};
}

}  // namespace ifsfit::cli
