#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"
#include "image/formats/formats.hpp"

namespace ifsfit {
namespace {

constexpr std::uint32_t kFileHeaderBytes = 14;
constexpr std::uint32_t kOs2HeaderBytes = 12;
constexpr std::uint32_t kWindowsHeaderBytes = 40;
constexpr int kBottomUp = 4;  // as an EXIF orientation

enum Compression : std::uint32_t { kNone = 0, kRuns8 = 1, kRuns4 = 2, kMasks = 3, kAlphaMasks = 6 };

void require_bytes(std::string_view bytes, std::size_t count) {
  if (bytes.size() < count) throw InputError("the BMP is damaged: it ends early");
}

std::uint32_t number_at(std::string_view bytes, std::size_t at, std::size_t width) {
  require_bytes(bytes, at + width);
  std::uint32_t value = 0;
  while (width-- > 0) value = value << 8 | static_cast<std::uint8_t>(bytes[at + width]);
  return value;
}

struct Header {
  Size size;
  bool bottom_up = true;
  std::uint32_t bits = 0;
  std::uint32_t compression = kNone;
  std::size_t start = 0;
  std::array<std::uint32_t, 4> masks{};  ///< Of red, green, blue and alpha.
  std::array<Color, 256> palette{};
};

Header read_header(std::string_view bytes) {
  Header header{.start = number_at(bytes, 10, 4)};
  const std::size_t length = number_at(bytes, kFileHeaderBytes, 4);
  const bool os2 = length == kOs2HeaderBytes;
  const std::size_t field = os2 ? 2 : 4;
  const double width = static_cast<std::int32_t>(number_at(bytes, 18, field));
  const double height = static_cast<std::int32_t>(number_at(bytes, 18 + field, field));
  header.size = checked_size(width, std::abs(height));
  header.bottom_up = height > 0;
  const std::uint32_t bits = header.bits = number_at(bytes, 20 + 2 * field, 2);
  const std::uint32_t compression = header.compression = os2 ? kNone : number_at(bytes, 30, 4);
  const bool masked = (compression == kMasks || compression == kAlphaMasks) && bits >= 16;
  const bool runs = (compression == kRuns8 && bits == 8) || (compression == kRuns4 && bits == 4);
  if (!(bits == 24 || (std::has_single_bit(bits) && bits <= 32)) ||
      !(compression == kNone || masked || runs)) {
    throw InputError(
        fmt::format("a BMP of {} bits a pixel and compression {} is not read", bits, compression));
  }

  header.masks = bits == 16 ? std::array{0x7c00U, 0x3e0U, 0x1fU, 0U}
                            : std::array{0xff0000U, 0xff00U, 0xffU, bits == 32 ? 0xff000000U : 0U};
  if (masked) {
    const bool has_alpha = compression == kAlphaMasks || length >= kWindowsHeaderBytes + 16;
    for (std::size_t i = 0; i < 4; ++i) {
      header.masks[i] = i < 3 || has_alpha ? number_at(bytes, 54 + 4 * i, 4) : 0;
    }
  }
  const std::size_t entry = os2 ? 3 : 4;
  std::size_t at = kFileHeaderBytes + length;
  for (int i = 0; bits <= 8 && i < 1 << bits && at + entry <= header.start; ++i, at += entry) {
    const auto channel = [&](int byte) -> std::uint8_t { return number_at(bytes, at + byte, 1); };
    header.palette[i] = {channel(2), channel(1), channel(0)};
  }
  return header;
}

/// The palette index of pixel `x` in a row that starts at `row`.
std::uint32_t index_at(std::string_view bytes, std::size_t row, std::size_t x, std::uint32_t bits) {
  return number_at(bytes, row + x * bits / 8, 1) >> (8 - bits - x * bits % 8) & ((1U << bits) - 1);
}

std::uint8_t field_of(std::uint32_t pixel, std::uint32_t mask) {
  return mask == 0 ? 0 : (std::uint64_t{pixel & mask} * 255 + mask / 2) / mask;
}

Picture read_rows(std::string_view bytes, const Header& header) {
  const auto [width, height] = header.size;
  const std::size_t pitch = (std::size_t{header.bits} * width + 31) / 32 * 4;
  require_bytes(bytes, header.start + pitch * height);
  const auto [red, green, blue, alpha] = header.masks;
  Picture picture{.size = header.size};
  picture.pixels.reserve(header.size.area());
  for (std::size_t row = header.start; row < header.start + pitch * height; row += pitch) {
    for (int x = 0; x < width; ++x) {
      if (header.bits <= 8) {
        picture.pixels.push_back(header.palette[index_at(bytes, row, x, header.bits)]);
        continue;
      }
      const std::uint32_t pixel = number_at(bytes, row + x * header.bits / 8, header.bits / 8);
      picture.pixels.push_back(
          {field_of(pixel, red), field_of(pixel, green), field_of(pixel, blue)});
      if (alpha != 0) picture.alpha.push_back(field_of(pixel, alpha));
    }
  }
  // Most programs leave the fourth byte at 0, and mean opaque.
  if (std::ranges::all_of(picture.alpha, [](int value) { return value == 0; })) picture.alpha = {};
  return picture;
}

Picture read_runs(std::string_view bytes, const Header& header) {
  enum Escape { kEndOfRow, kEndOfPicture, kJump };
  Picture picture = Picture::filled(header.size, header.palette[0]);
  const std::size_t width = header.size.width;
  std::size_t x = 0, y = 0;
  const auto put = [&](std::uint32_t index) {
    if (x < width && y * width < picture.pixels.size()) {
      picture.pixels[y * width + x] = header.palette[index];
    }
    ++x;
  };
  for (std::size_t at = header.start;; at += 2) {
    const std::uint32_t count = number_at(bytes, at, 1);
    const std::uint32_t value = number_at(bytes, at + 1, 1);
    if (count > 0) {
      for (std::size_t i = 0; i < count; ++i) {
        put(index_at(bytes, at + 1, i % (8 / header.bits), header.bits));
      }
    } else if (value == kEndOfPicture) {
      return picture;
    } else if (value == kEndOfRow) {
      x = 0;
      ++y;
    } else if (value == kJump) {
      at += 2;
      x += number_at(bytes, at, 1);
      y += number_at(bytes, at + 1, 1);
    } else {
      for (std::size_t i = 0; i < value; ++i) put(index_at(bytes, at + 2, i, header.bits));
      at += (value * header.bits + 15) / 16 * 2;
    }
  }
}

}  // namespace

Picture decode_bmp(std::string_view bytes) {
  const Header header = read_header(bytes);
  const bool runs = header.compression == kRuns8 || header.compression == kRuns4;
  return upright(runs ? read_runs(bytes, header) : read_rows(bytes, header),
                 header.bottom_up ? kBottomUp : 1);
}

std::string encode_bmp(const Picture& picture) {
  constexpr std::size_t kStart = kFileHeaderBytes + kWindowsHeaderBytes;
  constexpr std::size_t kOnePlaneOf24Bits = 24 << 16 | 1;
  const std::size_t width = picture.size.width, height = picture.size.height;
  const std::size_t pitch = (3 * width + 3) / 4 * 4;
  std::string bytes = "BM";
  for (const std::size_t field :
       std::array<std::size_t, 7>{kStart + pitch * height, 0, kStart, kWindowsHeaderBytes, width,
                                  height, kOnePlaneOf24Bits}) {
    for (int shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(field >> shift);
  }
  bytes.resize(kStart + pitch * height);
  for (std::size_t y = 0; y < height; ++y) {
    char* to = &bytes[kStart + (height - 1 - y) * pitch];
    for (std::size_t x = 0; x < width; ++x) {
      const Color color = picture.pixels[y * width + x];
      for (const int channel : {color.blue, color.green, color.red}) {
        *to++ = static_cast<char>(channel);
      }
    }
  }
  return bytes;
}

}  // namespace ifsfit
