#include "contour/draw.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace ifsfit::contour {
namespace {

/// The first of `count` pixels whose centre is not before `place`, or `count`.
int first_from(double place, int count) {
  return static_cast<int>(std::clamp(std::ceil(place - 0.5), 0.0, static_cast<double>(count)));
}

class Sheet {
 public:
  Sheet(Size size, double pen)
      : picture_(Picture::filled(size, kWhite)), crossings_(size.height), radius_(pen / 2) {}

  void add_edge(Point from, Point to) {
    if (from.y > to.y) std::swap(from, to);
    const int end = first_from(to.y, picture_.size.height);
    for (int row = first_from(from.y, picture_.size.height); row < end; ++row) {
      crossings_[row].push_back(first_from(x_at(row + 0.5, from, to), picture_.size.width));
    }
    stroke(from, to);
  }

  Picture filled() && {
    for (int row = 0; row < picture_.size.height; ++row) {
      std::vector<int>& columns = crossings_[row];
      std::ranges::sort(columns);
      for (std::size_t i = 0; i + 1 < columns.size(); i += 2) {
        std::fill(pixels_of(row) + columns[i], pixels_of(row) + columns[i + 1], kBlack);
      }
    }
    return std::move(picture_);
  }

 private:
  Color* pixels_of(int row) {
    return picture_.pixels.data() + static_cast<std::size_t>(row) * picture_.size.width;
  }

  static double x_at(double y, Point top, Point bottom) {
    return top.x + (bottom.x - top.x) * (y - top.y) / (bottom.y - top.y);
  }

  void stroke(Point top, Point bottom) {
    const Point step{bottom.x - top.x, bottom.y - top.y};
    const double squared_length = std::max(squared_distance(top, bottom), 1e-12);
    const int end_row = first_from(bottom.y + radius_, picture_.size.height);
    for (int row = first_from(top.y - radius_, picture_.size.height); row < end_row; ++row) {
      const double y = row + 0.5;
      // Only the part of the edge within the pen's reach of this row matters.
      const double one = y - radius_ <= top.y ? top.x : x_at(y - radius_, top, bottom);
      const double other = y + radius_ >= bottom.y ? bottom.x : x_at(y + radius_, top, bottom);
      const int end = first_from(std::max(one, other) + radius_, picture_.size.width);
      for (int x = first_from(std::min(one, other) - radius_, picture_.size.width); x < end; ++x) {
        const Point offset{x + 0.5 - top.x, y - top.y};
        const double share =
            std::clamp((offset.x * step.x + offset.y * step.y) / squared_length, 0.0, 1.0);
        if (squared_distance(offset, {share * step.x, share * step.y}) <= radius_ * radius_) {
          pixels_of(row)[x] = kBlack;
        }
      }
    }
  }

  Picture picture_;
  std::vector<std::vector<int>> crossings_;  // for each row, the columns where inside changes
  double radius_;
};

}  // namespace

Picture draw_filled(std::span<const Outline> outlines, Size size, double scale) {
  // At the original scale, points go to the nearest pixel, so that small errors vanish.
  const auto placed = [&](Point point) {
    if (scale != 1) return point;
    return Point{std::clamp(std::floor(point.x), 0.0, size.width - 1.0) + 0.5,
                 std::clamp(std::floor(point.y), 0.0, size.height - 1.0) + 0.5};
  };
  Sheet sheet(size, scale);
  for (const Outline& outline : outlines) {
    for (std::size_t i = 0; i < outline.size(); ++i) {
      sheet.add_edge(placed(outline[i]), placed(outline[i + 1 < outline.size() ? i + 1 : 0]));
    }
  }
  return std::move(sheet).filled();
}

std::string draw_svg(std::span<const Outline> outlines, Size size, double scale) {
  const int decimals = scale < 1 ? 4 : 2;
  std::string path;
  for (const Outline& outline : outlines) {
    char command = 'M';
    for (const Point point : outline) {
      path += fmt::format("{}{:.{}f} {:.{}f}", command, point.x, decimals, point.y, decimals);
      command = 'L';
    }
    // Not every viewer draws the cap of a path without a line.
    path += outline.size() == 1 ? "h0.001Z\n" : "Z\n";
  }
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}">
<path fill-rule="evenodd" stroke="black" stroke-width="{2}" stroke-linejoin="round"
 stroke-linecap="round" d="{3}"/>
</svg>
)",
      size.width, size.height, scale, path);
}

}  // namespace ifsfit::contour
