#include "truth/score.hpp"

#include <fmt/format.h>

#include "ifs/limits.hpp"
#include "render/fractal_figures.hpp"
#include "render/placement.hpp"
#include "truth/comparison.hpp"
#include "truth/true_code.hpp"

namespace ifsfit {

Mesh mesh_to_score_on(const Target& target, const Settings& settings) {
  const Setting cells = Setting::integer("run.mesh", 0, 0, kMaxSide, "");
  const SettingValue wanted =
      settings.has(cells.name) ? cells.checked(settings.values.at(cells.name)) : cells.fallback;
  return make_mesh(target, static_cast<int>(std::get<std::int64_t>(wanted)));
}

Score score_code(const Code& given, const Target& target, const std::filesystem::path& picture,
                 const Settings& settings, std::int64_t points) {
  const Code code = placed_on(target, given);
  Score score{.warnings = target.warnings};
  if (!fits_canvas(target, code)) {
    score.warnings.push_back(
        fmt::format("the code's canvas, {} x {}, has another shape than the picture",
                    code.canvas.width, code.canvas.height));
  }
  const Mesh mesh = mesh_to_score_on(target, settings);
  const Metrics metrics = measure(code, mesh, points);
  score.figures = named_values(metrics);
  score.figures.push_back({"blank_hamming", metrics.blank_hamming()});
  for (NamedValue& figure : fractal_figures(code, target, mesh, points, metrics))
    score.figures.push_back(std::move(figure));
  if (const std::optional<Code> truth = read_true_code(picture, target, score.warnings)) {
    for (NamedValue& figure : named_values(TruthComparison(*truth)(code)))
      score.figures.push_back(std::move(figure));
  }
  return score;
}

}  // namespace ifsfit
