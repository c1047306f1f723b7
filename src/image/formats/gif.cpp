#include <gif_lib.h>

#include <memory>

#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"
#include "image/formats/formats.hpp"

namespace ifsfit {
namespace {

[[noreturn]] void refuse_gif(int error) {
  const char* cause = GifErrorString(error);
  throw InputError(std::string("the GIF is damaged: ") + (cause ? cause : "it holds no picture"));
}

void check(const GifFileType* gif, int status) {
  if (status != GIF_OK) refuse_gif(gif->Error);
}

int supply(GifFileType* gif, GifByteType* to, int wanted) {
  auto& unread = *static_cast<std::string_view*>(gif->UserData);
  const std::size_t count = unread.copy(reinterpret_cast<char*>(to), wanted);
  unread.remove_prefix(count);
  return static_cast<int>(count);
}

/// Reads up to the first frame's pixels, and returns its transparent index.
int seek_frame(GifFileType* gif) {
  GraphicsControlBlock control{.TransparentColor = NO_TRANSPARENT_COLOR};
  while (true) {
    GifRecordType record{};
    check(gif, DGifGetRecordType(gif, &record));
    if (record == IMAGE_DESC_RECORD_TYPE) break;
    if (record != EXTENSION_RECORD_TYPE) refuse_gif(0);
    int kind = 0;
    GifByteType* block = nullptr;
    check(gif, DGifGetExtension(gif, &kind, &block));
    if (kind == GRAPHICS_EXT_FUNC_CODE && block) DGifExtensionToGCB(block[0], block + 1, &control);
    while (block) check(gif, DGifGetExtensionNext(gif, &block));
  }
  check(gif, DGifGetImageDesc(gif));
  return control.TransparentColor;
}

std::vector<int> stored_row_order(const GifImageDesc& frame) {
  using Passes = std::vector<std::pair<int, int>>;
  std::vector<int> rows;
  for (const auto& [first, step] :
       frame.Interlace ? Passes{{0, 8}, {4, 8}, {2, 4}, {1, 2}} : Passes{{0, 1}}) {
    for (int row = first; row < frame.Height; row += step) rows.push_back(row);
  }
  return rows;
}

}  // namespace

Picture decode_gif(std::string_view bytes) {
  int error = 0;
  const auto close = [](GifFileType* open) { DGifCloseFile(open, nullptr); };
  const std::unique_ptr<GifFileType, decltype(close)> gif(DGifOpen(&bytes, supply, &error));
  if (!gif) refuse_gif(error);
  const int transparent = seek_frame(gif.get());
  const GifImageDesc& frame = gif->Image;
  const ColorMapObject* palette = frame.ColorMap ? frame.ColorMap : gif->SColorMap;
  if (!palette) refuse_gif(D_GIF_ERR_NO_COLOR_MAP);
  const auto color = [&](int index) {
    if (index >= palette->ColorCount) return kBlack;
    const GifColorType& entry = palette->Colors[index];
    return Color{entry.Red, entry.Green, entry.Blue};
  };

  checked_size(frame.Width, frame.Height);
  const Size size = checked_size(std::max(gif->SWidth, frame.Left + frame.Width),
                                 std::max(gif->SHeight, frame.Top + frame.Height));
  Picture picture = Picture::filled(size, color(gif->SBackGroundColor));
  if (transparent != NO_TRANSPARENT_COLOR) picture.alpha.resize(size.area());
  std::vector<GifPixelType> line(frame.Width);
  for (const int row : stored_row_order(frame)) {
    check(gif.get(), DGifGetLine(gif.get(), line.data(), frame.Width));
    std::size_t at = static_cast<std::size_t>(frame.Top + row) * size.width + frame.Left;
    for (const GifPixelType index : line) {
      if (!picture.alpha.empty() && index != transparent) picture.alpha[at] = 255;
      picture.pixels[at++] = color(index);
    }
  }
  return picture;
}

}  // namespace ifsfit
