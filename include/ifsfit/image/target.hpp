#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "ifsfit/base/settings.hpp"
#include "ifsfit/image/picture.hpp"

namespace ifsfit {

/// A picture, split into background and figure, and the figure into colour clusters.
struct Target {
  std::string name;  ///< For people; not unique.
  std::string id;    ///< Follows from the pixels, the mask and what is hidden.
  Picture picture;
  Color background;
  /// For each pixel: 0 on the background, else 1 + its cluster's index in `palette`.
  std::vector<std::uint8_t> labels;
  std::vector<Color> palette;         ///< Each cluster's dominant colour, largest cluster first.
  std::vector<std::string> warnings;  ///< Doubts about the figure, for the user.
  /// For each pixel: 1 where the figure may lie unseen, as under a removed grid line or outside a
  /// crop or frame. Such a pixel's label is 0. Empty if there is none.
  std::vector<std::uint8_t> hidden;
  Settings settings = {};  ///< The "image" settings that were given when it was made.
  /// The picture as the figure was read from it, if that is not as it came: with even light, say.
  std::optional<Picture> restored = {};
  /// The file, if the picture is one of its frames, so that image.frame can choose another.
  std::filesystem::path animation = {};

  const Picture& as_read() const { return restored ? *restored : picture; }
};

/// The settings of the section "image".
std::vector<Setting> image_settings();

/// Image settings missing from `settings` take their defaults. Other sections are passed over.
/// Throws InputError for a bad image setting, for buffers of the wrong size, and if it is blank.
Target make_target(Picture picture, std::string name, const Settings& settings = {});
Target read_target(const std::filesystem::path& path, const Settings& settings = {});

/// A target on a grid of square cells. Row 0 is at the bottom, so a point (x, y) of a code lies
/// in column floor(x * scale) and row floor(y * scale).
struct Mesh {
  Size size;
  int scale = 0;  ///< Cells along the longer side.
  int pitch = 0;  ///< The length of a row in `labels`, padded with zeros for SIMD.
  /// As in Target. A cell is active if any of its pixels is, and takes their commonest cluster.
  std::vector<std::uint8_t> labels;
  std::vector<Color> palette;
  std::int64_t active = 0;

  std::uint8_t label(int column, int row) const {
    return labels[static_cast<std::size_t>(row) * pitch + column];
  }
};

/// With `cells` 0, or more than the picture has pixels along its longer side, a cell is a pixel.
Mesh make_mesh(const Target& target, int cells = 0);

}  // namespace ifsfit
