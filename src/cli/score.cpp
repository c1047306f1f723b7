#include <fmt/format.h>

#include <algorithm>

#include "base/files.hpp"
#include "base/text.hpp"
#include "cli/setting_options.hpp"
#include "ifs/formats/code_text.hpp"
#include "render/color_error.hpp"
#include "render/placement.hpp"
#include "settings/config_file.hpp"
#include "truth/comparison.hpp"
#include "truth/score.hpp"
#include "truth/true_code.hpp"

namespace ifsfit::cli {
namespace {

void print_figures(const std::vector<NamedValue>& figures, bool as_json) {
  std::vector<std::string> lines;
  for (const auto& [name, value] : figures) {
    const auto* real = std::get_if<double>(&value);
    lines.push_back(as_json ? fmt::format("  \"{}\": {}", name, to_string(value))
                            : fmt::format("{:<24} {}", name,
                                          real ? fmt::format("{:.6f}", *real) : to_string(value)));
  }
  fmt::print("{}\n", as_json ? "{\n" + joined(lines, ",\n") + "\n}" : joined(lines, "\n"));
}

/// Only the metrics, which take a hundredth of the time of all figures.
void print_metrics_of_all(const std::filesystem::path& folder, const Target& target,
                          const std::filesystem::path& picture, const Settings& settings,
                          std::int64_t points) {
  const Mesh mesh = mesh_to_score_on(target, settings);
  const ColorError colors(mesh, color_pairing(settings));
  std::vector<std::string> doubts;
  std::optional<TruthComparison> truth;
  if (const auto code = read_true_code(picture, target, doubts)) truth.emplace(*code);
  std::ranges::for_each(doubts, warn);
  std::vector<std::string> names = names_in(folder);
  std::ranges::sort(names);
  for (const std::string& name : names) {
    const CodeReading reading = read_code_as_written(folder / name, "");
    for (const std::string& warning : reading.warnings) warn(warning);
    Settings row{{{"code", name}}};
    const Code code = placed_on(target, reading.code);
    for (const auto& figures : {named_values(measure(code, mesh, points, colors)),
                                truth ? named_values((*truth)(code)) : std::vector<NamedValue>()}) {
      for (const auto& [key, value] : figures) row.values[key] = value;
    }
    fmt::print("{}\n", to_json(row));
  }
}

int run_score(const Arguments& arguments) {
  const Settings settings = chosen_settings(arguments);
  const std::int64_t points = arguments.integer("--points", 0, 16, 1e9);
  const Target target = read_target(arguments.text("PICTURE"), settings);
  if (is_folder(arguments.text("CODE"))) {
    print_metrics_of_all(arguments.text("CODE"), target, arguments.text("PICTURE"), settings,
                         points);
    return kDone;
  }
  const Score score =
      score_code(given_code(arguments), target, arguments.text("PICTURE"), settings, points);
  for (const std::string& warning : score.warnings) warn(warning);
  print_figures(score.figures, arguments.has("--json"));
  return kDone;
}

}  // namespace

Command score_command() {
  return {.name = "score",
          .summary = "Compare a code's attractor with a picture",
          .example = "ifsfit score out/code.json fern.png --json",
          .options = with_setting_options(
              {{"CODE", "", "the code to draw, or a folder of codes for a line of JSON each", true},
               {"PICTURE", "", "the picture to compare it with", true},
               entry_option(),
               {"--json", "", "print JSON"},
               {"--mesh", "M", "cells along the longer side; by default one a pixel"},
               {"--points", "N", "by default 25 for every 9 cells"}},
              "image."),
          .run = run_score};
}

}  // namespace ifsfit::cli
