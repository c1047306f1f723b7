#include "ifsfit/render/metrics.hpp"

#include "render/canvas.hpp"
#include "render/color_error.hpp"

namespace ifsfit {

std::vector<NamedValue> named_values(const Metrics& metrics) {
  return {{"maps", metrics.maps},
          {"mismatches", metrics.mismatches()},
          {"mismatch_ratio", metrics.mismatch_ratio()},
          {"intersection", metrics.intersection},
          {"union", metrics.union_size()},
          {"intersection_over_union", metrics.intersection_over_union()},
          {"intersection_over_input", metrics.intersection_over_input()},
          {"hamming", metrics.hamming()},
          {"color_error", metrics.color_error}};
}

Metrics measure(const Code& code, const Mesh& mesh, std::int64_t points) {
  require_comparable(code, mesh, points);
  return measure(code, mesh, points, ColorError(mesh, ColorPairing::kMatched));
}

Metrics measure(const Code& code, const Mesh& mesh, std::int64_t points, const ColorError& colors) {
  Canvas& canvas = Canvas::of_this_thread(mesh);
  const Cloud& cloud = canvas.draw_attractor(code, points);
  Metrics metrics = canvas.compare_and_clear(FarPoints::kByCell);
  ColorShares shares;
  colors.locate(code, cloud, shares);
  metrics.maps = std::ssize(code.maps);
  metrics.color_error = colors(code, shares);
  return metrics;
}

}  // namespace ifsfit
