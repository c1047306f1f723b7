#include "search/objectives/landscape.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/files.hpp"
#include "base/text.hpp"
#include "cli/setting_options.hpp"
#include "cluster/affinity.hpp"
#include "ifs/framing.hpp"
#include "render/heat_map.hpp"
#include "search/registry.hpp"
#include "settings/catalog.hpp"

namespace ifsfit::cli {
namespace {

std::string json_list(std::span<const double> values) {
  std::vector<std::string> texts;
  for (const double value : values) {
    texts.push_back(std::isfinite(value) ? fmt::format("{}", value) : "null");
  }
  return "[" + joined(texts, ", ") + "]";
}

std::string json_table(std::span<const double> values, std::size_t across) {
  std::vector<std::string> rows;
  for (std::size_t at = 0; at < values.size(); at += across) {
    rows.push_back(json_list(values.subspan(at, across)));
  }
  return "[\n    " + joined(rows, ",\n    ") + "]";
}

std::string to_json(const Landscape& landscape, const std::string& method, const Mesh& mesh) {
  const auto& [x, y, fitness, overlap] = landscape;
  return fmt::format(
      "{{\n  \"format\": 1,\n  \"method\": \"{}\",\n  \"mesh\": {},\n"
      "  \"x\": {{\"name\": \"{}\", \"values\": {}}},\n"
      "  \"y\": {{\"name\": \"{}\", \"values\": {}}},\n"
      "  \"fitness\": {},\n  \"intersection_over_union\": {}\n}}\n",
      method, mesh.scale, x.name, json_list(x.values), y.name, json_list(y.values),
      json_table(fitness, x.values.size()), json_table(overlap, x.values.size()));
}

HeatMap::Scale scale_of(const Axis& axis) {
  return {axis.name, axis.values.front(), axis.values.back()};
}

void print_lowest(const Landscape& landscape) {
  const auto& [x, y, fitness, overlap] = landscape;
  const auto lowest = std::ranges::min_element(
      fitness, {}, [](double value) { return std::isnan(value) ? HUGE_VAL : value; });
  if (std::isnan(*lowest)) return warn("no code of this slice has an attractor");
  const auto at = static_cast<std::size_t>(lowest - fitness.begin());
  fmt::print("The lowest fitness is {:.6g}, at {} = {:.6g} and {} = {:.6g}\n", *lowest, x.name,
             x.values[at % x.values.size()], y.name, y.values[at / x.values.size()]);
}

int run_landscape(const Arguments& arguments) {
  const Code code = framed(given_code(arguments));
  const double radius = arguments.real("--radius", 0.01, 1e-9, 10);
  const auto steps = static_cast<int>(arguments.integer("--steps", 41, 2, 501));
  Axis x = make_axis(code, arguments.text("--horizontal"), radius, steps);
  Axis y = make_axis(code, arguments.text("--vertical"), radius, steps);
  Settings chosen = chosen_settings(arguments);
  chosen.values.try_emplace("run.method", "binary-ga");
  chosen.values["run.maps"] = std::int64_t{std::ssize(code.maps)};
  const Settings settings = resolve(chosen);
  const Target target = read_target(arguments.text("PICTURE"), settings);
  for (const std::string& warning : target.warnings) warn(warning);
  const int requested = requested_threads(arguments);

  const std::filesystem::path folder = arguments.text("--output");
  prepare_folder(folder);
  for (const char* name : {"landscape.json", "landscape.png", "landscape.svg"}) {
    require_writable(folder / name, arguments.has("--overwrite"));
  }

  const Mesh mesh = make_mesh(target, settings.count("run.mesh"));
  const MethodInfo& method = find_method(settings.text("run.method"));
  SingleRank alone;
  ThreadPool threads(threads_per_rank(alone, requested));
  const Landscape landscape =
      survey(code, std::move(x), std::move(y), method, {target, mesh, settings}, threads);

  const HeatMap heat_map{
      {steps, steps}, landscape.fitness, "fitness", scale_of(landscape.x), scale_of(landscape.y)};
  write_file(folder / "landscape.json", to_json(landscape, method.name, mesh));
  write_file(folder / "landscape.svg", heat_map.svg());
  write_picture(folder / "landscape.png", heat_map.picture());
  print_lowest(landscape);
  fmt::print("Results are in {}\n", folder.string());
  return kDone;
}

}  // namespace

Command landscape_command() {
  return {.name = "landscape",
          .summary = "Map the fitness around a code, along two of its coefficients",
          .example = "ifsfit landscape fern.json fern.png -o slice -x 2.a -y 2.d --radius 0.05",
          .options = with_setting_options(
              {{"CODE", "", "the code at the centre", true},
               {"PICTURE", "", "the picture to compare with", true},
               {"-o,--output", "DIR", "the folder for the data and its pictures", true},
               {"-x,--horizontal", "MAP.LETTER", "a coefficient, such as 2.a for map 2's a", true},
               {"-y,--vertical", "MAP.LETTER", "another one", true},
               entry_option(),
               {"--radius", "R", "how far each moves both ways; 0.01 by default"},
               {"--steps", "N", "values along each axis; 41 by default"},
               {"--method", "NAME", "whose objective and defaults to take; binary-ga by default"},
               {"--mesh", "M", "cells along the longer side; by default the method's"},
               {"--seed", "S", "of the sigmoids' calibration"},
               {"--overwrite", "", "replace the results that are there"},
               threads_option()},
              "image."),
          .run = run_landscape};
}

}  // namespace ifsfit::cli
