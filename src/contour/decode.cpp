#include "contour/decode.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"
#include "ifsfit/base/portable_math.hpp"

namespace ifsfit::contour {
namespace {

Point centre_of(Pixel pixel) { return {pixel.x + 0.5, pixel.y + 0.5}; }

/// Exact for quarter turns. Rows run down, which flips the sines.
Affine rotation(double degrees) {
  degrees = std::fmod(degrees, 360);
  double cosine = portable::cos(degrees * std::numbers::pi / 180);
  double sine = portable::sin(degrees * std::numbers::pi / 180);
  if (std::fmod(degrees, 90) == 0) {
    cosine = std::round(cosine);
    sine = std::round(sine);
  }
  return {cosine, sine, -sine, cosine, 0, 0};
}

Point viewed_extent(Size size, View view) {
  const Affine turn = rotation(view.degrees);
  const auto pixels = [&](double along_x, double along_y) {
    const double extent = std::abs(along_x) * size.width + std::abs(along_y) * size.height;
    return std::max(1.0, std::round(view.scale * extent));
  };
  return {pixels(turn.a, turn.b), pixels(turn.c, turn.d)};
}

/// From the original picture to the viewed one, centre on centre.
Affine placement(Size size, View view) {
  const Point extent = viewed_extent(size, view);
  return Affine{view.scale, 0, 0, view.scale, extent.x / 2, extent.y / 2} * rotation(view.degrees) *
         Affine{1, 0, 0, 1, -size.width / 2.0, -size.height / 2.0};
}

/// A walk of `points` steps round a square, down from its top left corner.
Outline square(Point corner, int points, double step) {
  const double side = points * step / 4;
  Outline outline(points);
  for (int i = 0; i < points; ++i) {
    const auto leg = [&](int number) { return std::clamp(i * step - number * side, 0.0, side); };
    outline[i] = {corner.x + leg(1) - leg(3), corner.y + leg(0) - leg(2)};
  }
  return outline;
}

/// The contours of `shapes`, those of their sources, and so on.
std::vector<bool> needed_contours(const ContourCode& code, const std::vector<int>& first_contours,
                                  const std::vector<int>& shapes) {
  std::vector<bool> needed(code.contours.size(), shapes.empty());
  std::vector<int> open;
  const auto need = [&](int contour) {
    if (!needed[contour]) open.push_back(contour);
    needed[contour] = true;
  };
  for (const int shape : shapes) {
    for (int at = first_contours[shape]; at < first_contours[shape + 1]; ++at) need(at);
  }
  while (!open.empty()) {
    const CodedContour& contour = code.contours[open.back()];
    open.pop_back();
    for (const Segment& segment : contour) {
      if (segment.match) need(segment.match->source.contour);
    }
  }
  return needed;
}

}  // namespace

Outline outline_of(const Contour& contour) {
  Outline outline(contour.size());
  std::ranges::transform(contour, outline.begin(), centre_of);
  return outline;
}

Size viewed_size(Size size, View view) {
  const Point extent = viewed_extent(size, view);
  return checked_size(extent.x, extent.y);
}

int default_iterations(double scale) {
  int iterations = kIterations;
  for (; scale > 1; scale /= 2) ++iterations;
  return iterations;
}

Decoder::Decoder(const ContourCode& code, View view, const std::vector<int>& shapes)
    : first_contours_{0}, outlines_(code.contours.size()) {
  for (const Shape& shape : code.shapes) {
    first_contours_.push_back(first_contours_.back() + shape.contours);
  }
  const std::vector<bool> needed = needed_contours(code, first_contours_, shapes);
  // Lengths grow by a whole factor and coordinates by the scale, so any scale will do.
  const int density = static_cast<int>(std::ceil(view.scale));
  std::int64_t points = 0;
  for (std::size_t at = 0; at < needed.size(); ++at) {
    if (needed[at]) points += std::int64_t{density} * points_in(code.contours[at]);
  }
  if (points > kMaxPoints) {
    throw InputError(fmt::format("at scale {} the contours have {} points, over the limit of {}",
                                 view.scale, points, kMaxPoints));
  }

  const Affine turn = rotation(view.degrees);
  const Affine turn_back = rotation(-view.degrees);
  for (std::size_t shape = 0; shape < code.shapes.size(); ++shape) {
    const Affine place = placement(code.shapes[shape].size, view);
    for (int at = first_contours_[shape]; at < first_contours_[shape + 1]; ++at) {
      if (!needed[at]) continue;
      const CodedContour& contour = code.contours[at];
      int first = 0;
      for (std::size_t i = 0; i < contour.size(); ++i) {
        const auto& [start, length, match] = contour[i];
        const Pixel chord = chord_of(contour, i);
        LocalMap map{at, first, length * density, place(centre_of(start)),
                     place(centre_of(start + chord))};
        if (match) {
          map.source_contour = match->source.contour;
          map.source_first = match->source.start * density;
          map.matrix = turn * matrix_of(*match, chord, code.precision) * turn_back;
        }
        maps_.push_back(map);
        first += map.length;
      }
      outlines_[at] = square(place(centre_of(contour[0].start)), first, view.scale / density);
    }
  }
  next_ = outlines_;
}

// The paper's image, start + M (Q - Q0), misses the segment's end while the source is not exact.
// Mapping offsets from the chord gives the same points with that gap spread over the segment.
void Decoder::apply(const LocalMap& map, Outline& to) const {
  Point* const points = &to[map.first];
  Point drift{map.end.x - map.start.x, map.end.y - map.start.y};
  if (map.source_contour < 0) {
    for (int i = 0; i < map.length; ++i) {
      points[i] = {map.start.x + drift.x * i / map.length, map.start.y + drift.y * i / map.length};
    }
    return;
  }
  const Outline& source = outlines_[map.source_contour];
  std::size_t at = map.source_first;
  const Point origin = source[at];
  const auto image = [&](Point point) {
    return map.matrix({point.x - origin.x, point.y - origin.y});
  };
  const Point reached = image(source[(map.source_first + 2 * map.length) % source.size()]);
  drift = {(drift.x - reached.x) / map.length, (drift.y - reached.y) / map.length};
  for (int i = 0; i < map.length; ++i, at += 2) {
    if (at >= source.size()) at %= source.size();
    const Point moved = image(source[at]);
    points[i] = {map.start.x + moved.x + drift.x * i, map.start.y + moved.y + drift.y * i};
  }
}

const std::vector<Outline>& Decoder::advance(int iterations) {
  for (int iteration = 0; iteration < iterations; ++iteration) {
    for (const LocalMap& map : maps_) apply(map, next_[map.contour]);
    std::swap(outlines_, next_);
  }
  return outlines_;
}

std::span<const Outline> Decoder::outlines_of(int shape) const {
  return {outlines_.begin() + first_contours_[shape],
          outlines_.begin() + first_contours_[shape + 1]};
}

}  // namespace ifsfit::contour
