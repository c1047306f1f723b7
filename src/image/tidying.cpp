#include "image/tidying.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "image/restoration/restoration.hpp"

namespace ifsfit {
namespace {

Plane part_of(const Plane& plane, const Box& area) {
  Plane part = Plane::filled(area.size(), 0);
  for (int y = area.top; y < area.bottom; ++y)
    std::copy_n(&plane.values[plane.index(area.left, y)], part.size.width, &part(0, y - area.top));
  return part;
}

void erase_mark(const Picture& picture, int x, int y, Figure& figure) {
  figure.mask(x, y) = 0;
  figure.hidden(x, y) = 1;
  restored_picture(picture, figure).pixels[figure.mask.index(x, y)] = figure.background;
}

void remove_specks(const Picture& picture, const Box& area, Figure& figure) {
  const Plane mask = part_of(figure.mask, area), specks = restoration::find_specks(mask);
  if (specks.values.empty()) return;
  const Plane holes = restoration::find_pinholes(mask);
  for_each_pixel(Box::of(mask.size), [&](int i, int j) {
    const int x = area.left + i, y = area.top + j;
    if (specks(i, j)) erase_mark(picture, x, y, figure);
    if (!holes(i, j) || figure.hidden(x, y)) return;
    figure.mask(x, y) = 1;
    std::vector<Color>& pixels = restored_picture(picture, figure).pixels;
    pixels[figure.mask.index(x, y)] =
        picture.pixels[figure.mask.index(mask(i - 1, j) ? x - 1 : x + 1, y)];
  });
  figure.warnings.emplace_back(
      "specks lie all over the picture, and are left out; --clutter keep keeps them");
}

}  // namespace

Picture& restored_picture(const Picture& picture, Figure& figure) {
  if (!figure.restored) figure.restored = picture;
  return *figure.restored;
}

void remove_stray_marks(const Picture& picture, const Box& area, Figure& figure) {
  remove_specks(picture, area, figure);
  const std::vector<Box> lines = restoration::find_lettering(part_of(figure.mask, area));
  for (const Box& line : lines)
    for_each_pixel(line,
                   [&](int i, int j) { erase_mark(picture, area.left + i, area.top + j, figure); });
  if (lines.empty()) return;
  figure.warnings.push_back(
      fmt::format("what looks like text is left out ({}); --clutter keep keeps it",
                  counted(lines.size(), "line")));
}

}  // namespace ifsfit
