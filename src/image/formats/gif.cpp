#include <gif_lib.h>

#include <memory>

#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"
#include "image/formats/animation.hpp"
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

/// Reads up to the next frame's pixels, and returns how they are shown.
GraphicsControlBlock seek_frame(GifFileType* gif) {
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
  return control;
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

Color color_in(const ColorMapObject& palette, int index) {
  if (index >= palette.ColorCount) return kBlack;
  const GifColorType& entry = palette.Colors[index];
  return {entry.Red, entry.Green, entry.Blue};
}

Patch draw_frame(GifFileType* gif, Picture& screen) {
  const GraphicsControlBlock control = seek_frame(gif);
  const GifImageDesc& frame = gif->Image;
  const ColorMapObject* palette = frame.ColorMap ? frame.ColorMap : gif->SColorMap;
  if (!palette) refuse_gif(D_GIF_ERR_NO_COLOR_MAP);
  const auto color = [&](int index) { return color_in(*palette, index); };
  // The background is an entry of the global table, whatever table the frame has.
  std::optional<Color> background;
  if (gif->SColorMap) background = color_in(*gif->SColorMap, gif->SBackGroundColor);

  checked_size(frame.Width, frame.Height);
  const Box box{frame.Left, frame.Top, frame.Left + frame.Width, frame.Top + frame.Height};
  const bool is_first = screen.pixels.empty();
  if (is_first) {
    screen = Picture::filled(
        checked_size(std::max(gif->SWidth, box.right), std::max(gif->SHeight, box.bottom)),
        background.value_or(color(gif->SBackGroundColor)));
    if (control.TransparentColor != NO_TRANSPARENT_COLOR) screen.alpha.resize(screen.size.area());
  }
  if (!Box::of(screen.size).holds(box)) refuse_gif(D_GIF_ERR_IMAGE_DEFECT);
  std::vector<GifPixelType> line(frame.Width);
  for (const int row : stored_row_order(frame)) {
    check(gif, DGifGetLine(gif, line.data(), frame.Width));
    std::size_t at = static_cast<std::size_t>(frame.Top + row) * screen.size.width + frame.Left;
    for (const GifPixelType index : line) {
      const bool shows = index != control.TransparentColor;
      if (shows && !screen.alpha.empty()) screen.alpha[at] = 255;
      if (shows || is_first) screen.pixels[at] = color(index);
      ++at;
    }
  }
  using enum Patch::Disposal;
  if (control.DisposalMode == DISPOSE_PREVIOUS) return {box, kRestore, background};
  return {box, control.DisposalMode == DISPOSE_BACKGROUND ? kClear : kKeep, background};
}

}  // namespace

Frame decode_gif_frame(std::string_view bytes, int wanted) {
  const auto from_start = [bytes] {
    const auto unread = std::make_shared<std::string_view>(bytes);
    int error = 0;
    GifFileType* const opened = DGifOpen(unread.get(), supply, &error);
    if (!opened) refuse_gif(error);
    const std::shared_ptr<GifFileType> gif(opened,
                                           [](GifFileType* open) { DGifCloseFile(open, nullptr); });
    return [unread, gif](Picture& screen) { return draw_frame(gif.get(), screen); };
  };
  return choose_frame(from_start, wanted);
}

}  // namespace ifsfit
