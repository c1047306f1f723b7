#include "render/heat_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace ifsfit {
namespace {

/// Lightness rises all along, so that it reads in grey and with any colour vision.
constexpr std::array<Color, 4> kRamp{
    {{18, 16, 66}, {42, 104, 150}, {98, 186, 140}, {252, 244, 184}}};
constexpr Color kNoValue{150, 150, 150};

struct Range {
  double low = std::numeric_limits<double>::quiet_NaN();
  double high = std::numeric_limits<double>::quiet_NaN();

  explicit Range(const std::vector<double>& values) {
    for (const double value : values) {
      low = std::fmin(low, value);
      high = std::fmax(high, value);
    }
  }

  Color color_of(double value) const {
    if (std::isnan(value)) return kNoValue;
    const double along = high > low ? (value - low) / (high - low) * (kRamp.size() - 1) : 0;
    const std::size_t stop = std::min(static_cast<std::size_t>(along), kRamp.size() - 2);
    const auto mix = [&](std::uint8_t Color::*channel) {
      return static_cast<std::uint8_t>(std::lround(std::lerp(
          kRamp[stop].*channel, kRamp[stop + 1].*channel, along - static_cast<double>(stop))));
    };
    return {mix(&Color::red), mix(&Color::green), mix(&Color::blue)};
  }
};

std::string label(double x, double y, const char* anchor, const std::string& text) {
  return fmt::format("<text x='{}' y='{}' text-anchor='{}'>{}</text>\n", x, y, anchor, text);
}

}  // namespace

Picture HeatMap::picture() const {
  const int zoom = std::max(1, 600 / size.longer_side());
  const Range range(values);
  Picture drawn{.size = {zoom * size.width, zoom * size.height}};
  for (int line = drawn.size.height - 1; line >= 0; --line) {
    for (int column = 0; column < drawn.size.width; ++column) {
      drawn.pixels.push_back(range.color_of(values[line / zoom * size.width + column / zoom]));
    }
  }
  return drawn;
}

std::string HeatMap::svg() const {
  constexpr double kLeft = 90, kTop = 40, kSide = 480;
  constexpr double kBottom = kTop + kSide, kBar = kLeft + kSide + 24;
  const Range range(values);
  std::string text = fmt::format(
      "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 710 580' font-family='sans-serif' "
      "font-size='14'>\n<rect width='710' height='580' fill='white'/>\n"
      "<g transform='translate({} {}) scale({} {})' shape-rendering='crispEdges'>\n",
      kLeft, kBottom, kSide / size.width, -kSide / size.height);
  for (int at = 0; at < std::ssize(values); ++at) {
    text += fmt::format("<rect x='{}' y='{}' width='1' height='1' fill='{}'/>\n", at % size.width,
                        at / size.width, to_string(range.color_of(values[at])));
  }
  text += "</g>\n<linearGradient id='ramp' x1='0' y1='1' x2='0' y2='0'>\n";
  for (std::size_t stop = 0; stop < kRamp.size(); ++stop) {
    text += fmt::format("<stop offset='{}' stop-color='{}'/>\n",
                        static_cast<double>(stop) / (kRamp.size() - 1), to_string(kRamp[stop]));
  }
  text += fmt::format(
      "</linearGradient>\n<rect x='{}' y='{}' width='18' height='{}' fill='url(#ramp)'/>\n", kBar,
      kTop, kSide);
  for (const double share : {0.0, 0.5, 1.0}) {
    const auto tick = [&](double first, double last) {
      return fmt::format("{:.5g}", std::lerp(first, last, share));
    };
    // The first and last values lie in the middle of their cells.
    const auto place = [&](int cells) { return kSide * (0.5 + share * (cells - 1)) / cells; };
    text += label(kLeft + place(size.width), kBottom + 20, "middle", tick(x.first, x.last));
    text += label(kLeft - 8, kBottom + 5 - place(size.height), "end", tick(y.first, y.last));
    text += label(kBar + 24, kBottom + 5 - share * kSide, "start", tick(range.low, range.high));
  }
  return text + label(kLeft + kSide / 2, kBottom + 46, "middle", x.name) +
         label(kLeft - 8, kTop - 16, "end", y.name) + label(kBar, kTop - 16, "start", name) +
         "</svg>\n";
}

}  // namespace ifsfit
