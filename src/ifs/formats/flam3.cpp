#include "ifs/formats/flam3.hpp"

#include <fmt/format.h>

#include "ifs/framing.hpp"

namespace ifsfit {

std::string to_flam3(const Code& code, std::string_view name) {
  constexpr std::size_t kPaletteSize = 256;
  // A code in its own coordinates keeps them, and the camera goes to its attractor.
  const auto [canvas, change] = frame_for(code);
  const auto [width, height] = canvas;
  const double side = canvas.longer_side();
  const Point centre = change.inverse()({width / side / 2, height / side / 2});
  const auto [red, green, blue] = code.background;
  // In flam3 y runs down, so the code is mirrored in the x axis. Subtracting from 0 avoids "-0".
  std::string text = fmt::format(
      "<flame name=\"{}\" size=\"{} {}\" center=\"{} {}\" scale=\"{}\" background=\"{} {} {}\"\n"
      "       quality=\"50\" supersample=\"1\" filter=\"0\" estimator_radius=\"0\" "
      "brightness=\"4\" gamma=\"4\">\n",
      name, width, height, centre.x, -centre.y, side * change.a, red / 255.0, green / 255.0,
      blue / 255.0);
  // Each map owns a stretch of the palette, and moves a point's colour all the way to its middle.
  const std::size_t count = code.maps.size();
  for (std::size_t i = 0; i < count; ++i) {
    const Affine& w = code.maps[i].affine;
    text += fmt::format(
        "  <xform weight=\"{}\" color=\"{}\" color_speed=\"1\" linear=\"1\" "
        "coefs=\"{} {} {} {} {} {}\"/>\n",
        code.maps[i].probability, (static_cast<double>(i) + 0.5) / static_cast<double>(count), w.a,
        0 - w.c, 0 - w.b, w.d, w.e, 0 - w.f);
  }
  for (std::size_t index = 0; index < kPaletteSize; ++index) {
    const Color color = code.maps[(2 * index + 1) * count / (2 * kPaletteSize)].color;
    text += fmt::format("  <color index=\"{}\" rgb=\"{} {} {}\"/>\n", index, color.red, color.green,
                        color.blue);
  }
  return text + "</flame>\n";
}

}  // namespace ifsfit
