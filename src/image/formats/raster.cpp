#include "image/formats/formats.hpp"

namespace ifsfit {

Picture from_rgba(Size size, const std::uint8_t* samples) {
  Picture picture = Picture::filled(size, kBlack);
  picture.alpha.resize(size.area());
  for (std::size_t at = 0; at < size.area(); ++at, samples += 4) {
    picture.pixels[at] = {samples[0], samples[1], samples[2]};
    picture.alpha[at] = samples[3];
  }
  return picture;
}

int exif_orientation(std::string_view exif) {
  constexpr std::size_t kOrientationTag = 0x112;
  constexpr std::size_t kEntryBytes = 12;
  if (exif.starts_with(std::string_view("Exif\0\0", 6))) exif.remove_prefix(6);
  const bool big_endian = exif.starts_with("MM");
  if (!big_endian && !exif.starts_with("II")) return 1;
  const auto number = [&](std::size_t at, std::size_t bytes) {
    std::size_t value = 0;
    for (std::size_t i = 0; i < bytes && at + bytes <= exif.size(); ++i) {
      value = value << 8 | static_cast<std::uint8_t>(exif[at + (big_endian ? i : bytes - 1 - i)]);
    }
    return value;
  };
  const std::size_t directory = number(4, 4);
  for (std::size_t entry = 0; entry < number(directory, 2); ++entry) {
    const std::size_t at = directory + 2 + entry * kEntryBytes;
    const std::size_t value = number(at + 8, 2);
    if (number(at, 2) == kOrientationTag && value >= 1 && value <= 8) {
      return static_cast<int>(value);
    }
  }
  return 1;
}

Picture upright(Picture stored, int orientation) {
  if (orientation < 2 || orientation > 8) return stored;
  const auto [width, height] = stored.size;
  const bool transposed = orientation >= 5;
  const bool from_right = orientation == 2 || orientation == 3 || orientation >= 7;
  const bool from_bottom =
      orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
  Picture picture = Picture::filled(transposed ? Size{height, width} : stored.size, kBlack);
  picture.alpha.resize(stored.alpha.size());
  picture.fine.resize(stored.fine.size());
  const std::size_t levels = stored.fine.size() / stored.size.area();
  std::size_t from = 0;
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x, ++from) {
      const std::size_t column = from_right ? width - 1 - x : x;
      const std::size_t row = from_bottom ? height - 1 - y : y;
      const std::size_t to = transposed ? column * height + row : row * width + column;
      picture.pixels[to] = stored.pixels[from];
      for (std::size_t i = 0; i < levels; ++i)
        picture.fine[to * levels + i] = stored.fine[from * levels + i];
      if (!stored.alpha.empty()) picture.alpha[to] = stored.alpha[from];
    }
  }
  return picture;
}

}  // namespace ifsfit
