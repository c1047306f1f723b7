#include "ifsfit/render/draw.hpp"
#include "render/canvas.hpp"
#include "render/overlay_colors.hpp"

namespace ifsfit {

Picture draw_overlay(const Code& code, const Mesh& mesh, std::int64_t points) {
  require_comparable(code, mesh, points);
  Canvas& canvas = Canvas::of_this_thread(mesh);
  canvas.draw_attractor(code, points);
  Picture picture{.size = mesh.size};
  picture.pixels.reserve(mesh.size.area());
  for (int row = mesh.size.height - 1; row >= 0; --row) {
    const std::uint8_t* lit = canvas.row(row);
    for (int column = 0; column < mesh.size.width; ++column) {
      if (mesh.label(column, row) != 0) {
        picture.pixels.push_back(lit[column] != 0 ? kHitColor : kMissColor);
      } else {
        picture.pixels.push_back(lit[column] != 0 ? kExcessColor : kWhite);
      }
    }
  }
  return picture;
}

}  // namespace ifsfit
