#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

#include "ifsfit/ifs/code.hpp"

namespace ifsfit {

/// Rows run from the top.
struct Picture {
  Size size;
  std::vector<Color> pixels;
  std::vector<std::uint8_t> alpha;  ///< One for each pixel, or empty if all are opaque.

  /// The levels that `pixels` are rounded from, if the file has more than 8 bits: one for each
  /// pixel if it is grey, else three. Empty for any other picture. Clear it if you change the
  /// pixels.
  std::vector<float> fine = {};

  static Picture filled(Size size, Color color) {
    return {size, std::vector<Color>(size.area(), color), {}};
  }
};

/// Knows the format by content. Throws InputError, naming the file.
Picture read_picture(const std::filesystem::path& path);

/// Writes atomically, in the format of the extension, without alpha.
void write_picture(const std::filesystem::path& path, const Picture& picture);

}  // namespace ifsfit
