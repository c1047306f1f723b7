#include "search/collage/verdict/taming.hpp"

#include <algorithm>
#include <cmath>

#include "ifs/chaos_game.hpp"
#include "ifsfit/render/metrics.hpp"
#include "search/collage/verdict/tuning.hpp"

namespace ifsfit::collage {
namespace {

/// Where the points of a short orbit land.
struct Landings {
  double outside = 0;                           ///< The share beyond the picture.
  std::vector<double> off_figure;               ///< For each map, the points that it puts there.
  std::vector<std::optional<Point>> on_figure;  ///< For each map, one point that it puts there.
};

Landings landings_of(const Code& code, const Mesh& mesh) {
  Landings landings{0, std::vector<double>(code.maps.size()),
                    std::vector<std::optional<Point>>(code.maps.size())};
  ChaosGame game(code, 0);
  for (int step = 0; step < tuning::kTamingOrbit; ++step) {
    const Point point = game.next();
    const double x = point.x * mesh.scale, y = point.y * mesh.scale;
    const bool inside = x >= 0 && y >= 0 && x < mesh.size.width && y < mesh.size.height;
    landings.outside += inside ? 0 : 1.0 / tuning::kTamingOrbit;
    if (inside && mesh.label(static_cast<int>(x), static_cast<int>(y)) != 0) {
      landings.on_figure[game.last_map()] =
          Point{(std::floor(x) + 0.5) / mesh.scale, (std::floor(y) + 0.5) / mesh.scale};
    } else {
      ++landings.off_figure[game.last_map()];
    }
  }
  return landings;
}

Point some_lit_cell(const Mesh& mesh) {
  const auto at =
      std::ranges::find_if(mesh.labels, [](int label) { return label != 0; }) - mesh.labels.begin();
  const auto row = at / mesh.pitch;
  return {(static_cast<double>(at % mesh.pitch) + 0.5) / mesh.scale,
          (static_cast<double>(row) + 0.5) / mesh.scale};
}

}  // namespace

Code tamed(Code code, const Mesh& mesh) {
  const std::size_t patient_steps = tuning::kShrinksPerMap * code.maps.size();
  for (std::size_t step = 0; step <= patient_steps; ++step) {
    const Landings landings = landings_of(code, mesh);
    if (landings.outside < tuning::kMostOutside &&
        measure(code, mesh).mismatch_ratio() < tuning::kMostMismatchRatio)
      return code;
    // The copy shrinks towards a point of the figure that it holds.
    const auto worst = std::ranges::max_element(landings.off_figure) - landings.off_figure.begin();
    if (landings.off_figure[worst] == 0) return code;
    const Point centre = landings.on_figure[worst].value_or(some_lit_cell(mesh));
    const double scale = landings.on_figure[worst] ? tuning::kShrink : 0;
    Affine& map = code.maps[worst].affine;
    map = Affine{scale, 0, 0, scale, (1 - scale) * centre.x, (1 - scale) * centre.y} * map;
    weigh_by_area(code);
  }
  const Landings landings = landings_of(code, mesh);
  for (std::size_t m = 0; m < code.maps.size(); ++m) {
    const Point centre = landings.on_figure[m].value_or(some_lit_cell(mesh));
    code.maps[m].affine = {0, 0, 0, 0, centre.x, centre.y};
  }
  return code;
}

}  // namespace ifsfit::collage
