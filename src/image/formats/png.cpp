#include <png.h>

#include <memory>

#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"
#include "image/formats/formats.hpp"
#include "image/formats/samples.hpp"

namespace ifsfit {
namespace {

/// libpng's simple reader would change the values of 16-bit samples by a gamma curve.
class PngReader {
 public:
  explicit PngReader(std::string_view bytes) : unread_(bytes) {
    png =
        png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail, [](png_structp, const char*) {});
    info = png_create_info_struct(png);
    if (!info) throw std::bad_alloc();
    png_set_read_fn(png, this, supply);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);  // ours have the better message
  }
  PngReader(const PngReader&) = delete;
  PngReader& operator=(const PngReader&) = delete;
  ~PngReader() { png_destroy_read_struct(&png, &info, nullptr); }

  /// libpng leaves `calls` by longjmp, so they must hold nothing that has a destructor.
  template <class Calls>
  void guarded(const Calls& calls) {
    if (setjmp(png_jmpbuf(png)) != 0) throw InputError("the PNG is damaged: " + error_);
    calls();
  }

  png_structp png = nullptr;
  png_infop info = nullptr;

 private:
  static void fail(png_structp png, const char* message) {
    static_cast<PngReader*>(png_get_error_ptr(png))->error_ = message;
    png_longjmp(png, 1);
  }

  static void supply(png_structp png, png_bytep to, std::size_t wanted) {
    std::string_view& unread = static_cast<PngReader*>(png_get_io_ptr(png))->unread_;
    if (unread.size() < wanted) png_error(png, "it ends early");
    unread.remove_prefix(unread.copy(reinterpret_cast<char*>(to), wanted));
  }

  std::string_view unread_;
  std::string error_;
};

}  // namespace

Picture decode_png(std::string_view bytes) {
  PngReader reader(bytes);
  png_structp png = reader.png;
  png_infop info = reader.info;
  reader.guarded([&] { png_read_info(png, info); });
  const Size size = checked_size(png_get_image_width(png, info), png_get_image_height(png, info));
  const bool deep = png_get_bit_depth(png, info) == 16;
  const bool grey = deep && (png_get_color_type(png, info) & PNG_COLOR_MASK_COLOR) == 0;
  const std::size_t channels = grey ? 2 : 4, pixel_bytes = deep ? 2 * channels : channels;
  const auto samples = std::make_unique_for_overwrite<std::uint8_t[]>(pixel_bytes * size.area());
  std::vector<png_bytep> rows(size.height);
  for (std::size_t y = 0; y < rows.size(); ++y) rows[y] = &samples[pixel_bytes * y * size.width];
  reader.guarded([&] {
    png_set_expand(png);
    if (!grey) png_set_gray_to_rgb(png);
    png_set_add_alpha(png, 0xffff, PNG_FILLER_AFTER);
    png_set_interlace_handling(png);
    png_read_update_info(png, info);
    png_read_image(png, rows.data());
    png_read_end(png, info);
  });
  png_uint_32 exif_size = 0;
  png_bytep exif = nullptr;
  png_get_eXIf_1(png, info, &exif_size, &exif);
  const auto deep_sample = [&](std::size_t index) {
    return samples[2 * index] << 8 | samples[2 * index + 1];
  };
  return upright(deep ? picture_of({size, static_cast<int>(channels), 65535, deep_sample})
                      : from_rgba(size, samples.get()),
                 exif_orientation({reinterpret_cast<const char*>(exif), exif_size}));
}

std::string encode_png(const Picture& picture) {
  png_image image{.version = PNG_IMAGE_VERSION,
                  .width = static_cast<png_uint_32>(picture.size.width),
                  .height = static_cast<png_uint_32>(picture.size.height),
                  .format = PNG_FORMAT_RGB,
                  .flags = PNG_IMAGE_FLAG_FAST};
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  const auto bytes = std::make_unique_for_overwrite<char[]>(size);
  if (!png_image_write_to_memory(&image, bytes.get(), &size, 0, rgb_of(picture), 0, nullptr)) {
    throw std::runtime_error(std::string("cannot encode a PNG: ") + image.message);
  }
  return {bytes.get(), size};
}

}  // namespace ifsfit
