#include <webp/decode.h>
#include <webp/encode.h>

#include <memory>

#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"
#include "image/formats/formats.hpp"

namespace ifsfit {
namespace {

using Buffer = std::unique_ptr<std::uint8_t, void (*)(void*)>;

/// The EXIF chunk follows the pixels, so the last mention is the chunk. Pixel data that happens to
/// spell the name does not go on like EXIF data.
int webp_orientation(std::string_view bytes) {
  constexpr std::size_t kChunkHeader = 8;
  const std::size_t chunk = bytes.rfind("EXIF");
  if (chunk == std::string_view::npos || bytes.size() - chunk < kChunkHeader) return 1;
  return exif_orientation(bytes.substr(chunk + kChunkHeader));
}

}  // namespace

Picture decode_webp(std::string_view bytes) {
  const auto* data = reinterpret_cast<const std::uint8_t*>(bytes.data());
  WebPBitstreamFeatures header{};
  if (WebPGetFeatures(data, bytes.size(), &header) != VP8_STATUS_OK) {
    throw InputError("the WebP is damaged: its header cannot be read");
  }
  if (header.has_animation) throw InputError("the WebP is animated; save one frame of it");
  const Size size = checked_size(header.width, header.height);
  const Buffer samples(WebPDecodeRGBA(data, bytes.size(), nullptr, nullptr), WebPFree);
  if (!samples) throw InputError("the WebP is damaged or ends early");
  return upright(from_rgba(size, samples.get()), webp_orientation(bytes));
}

std::string encode_webp(const Picture& picture) {
  const auto [width, height] = picture.size;
  if (picture.size.longer_side() > WEBP_MAX_DIMENSION) {
    throw InputError("a WebP holds at most " + std::to_string(WEBP_MAX_DIMENSION) +
                     " pixels a side");
  }
  std::uint8_t* bytes = nullptr;
  const std::size_t size = WebPEncodeLosslessRGB(rgb_of(picture), width, height, 3 * width, &bytes);
  const Buffer owner(bytes, WebPFree);
  if (size == 0) throw std::runtime_error("cannot encode a WebP");
  return {reinterpret_cast<const char*>(bytes), size};
}

}  // namespace ifsfit
