#include "ifsfit/image/picture.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/files.hpp"
#include "base/npy.hpp"
#include "base/text.hpp"
#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"
#include "image/formats/formats.hpp"
#include "image/picture_name.hpp"
#include "image/retarget.hpp"

namespace ifsfit {
namespace {

using namespace std::string_view_literals;

auto encoder_for(const std::filesystem::path& path) {
  static const std::map<std::string, std::string (*)(const Picture&)> encoders{
      {".png", encode_png},   {".jpg", encode_jpeg}, {".jpeg", encode_jpeg},
      {".bmp", encode_bmp},   {".tif", encode_tiff}, {".tiff", encode_tiff},
      {".webp", encode_webp}, {".ppm", encode_ppm},  {".pnm", encode_ppm}};
  const auto found = encoders.find(lower_case(path.extension().string()));
  if (found == encoders.end()) {
    throw InputError(path.string() +
                     ": a picture's name must end in .png, .jpg, .bmp, .tif, .webp or .ppm");
  }
  return found->second;
}

}  // namespace

Picture decode_picture(std::string_view bytes) {
  if (bytes.empty()) throw InputError("the file is empty");
  if (bytes.starts_with("\x89PNG")) return decode_png_frame(bytes, 0).picture;
  if (bytes.starts_with("\xff\xd8")) return decode_jpeg(bytes);
  if (NpyArray::announced_by(bytes)) return decode_npy(bytes);
  if (bytes.starts_with("GIF8")) return decode_gif_frame(bytes, 0).picture;
  if (bytes.starts_with("BM")) return decode_bmp(bytes);
  for (const auto mark : {"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv}) {
    if (bytes.starts_with(mark)) return decode_tiff(bytes);
  }
  if (bytes.starts_with("RIFF") && bytes.find("WEBP") == 8) return decode_webp(bytes);
  if (bytes.size() > 1 && bytes[0] == 'P' && bytes[1] >= '1' && bytes[1] <= '6') {
    return decode_pnm(bytes);
  }
  throw InputError("it is not a PNG, JPEG, GIF, BMP, TIFF, WebP or PNM picture, nor a NumPy array");
}

Frame read_frame(const std::filesystem::path& path, int wanted) {
  const std::string bytes = read_file(path, kMaxPictureBytes);
  try {
    Frame frame = bytes.starts_with("GIF8")      ? decode_gif_frame(bytes, wanted)
                  : bytes.starts_with("\x89PNG") ? decode_png_frame(bytes, wanted)
                                                 : Frame{decode_picture(bytes)};
    if (wanted > frame.count)
      throw InputError(fmt::format("image.frame is {}, but {} can be read", wanted,
                                   counted(frame.count, "frame")));
    std::vector<std::uint8_t>& alpha = frame.picture.alpha;
    if (std::ranges::all_of(alpha, [](std::uint8_t value) { return value == 255; }))
      alpha = std::vector<std::uint8_t>();
    return frame;
  } catch (const InputError& error) {
    throw InputError("cannot read " + path.string() + ": " + error.what());
  }
}

Picture read_picture(const std::filesystem::path& path) { return read_frame(path, 1).picture; }

void require_picture_name(const std::filesystem::path& path) { encoder_for(path); }

void write_picture(const std::filesystem::path& path, const Picture& picture) {
  require_consistent(picture);
  write_file(path, encoder_for(path)(picture));
}

}  // namespace ifsfit
