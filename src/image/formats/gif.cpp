#include <fmt/format.h>
#include <gif_lib.h>

#include <functional>
#include <memory>

#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"
#include "image/formats/formats.hpp"
#include "image/plane.hpp"
#include "image/restoration/quantile.hpp"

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

/// Draws the next frame over `screen`, which the first one makes. Returns its box and its control.
std::pair<Box, GraphicsControlBlock> draw_frame(GifFileType* gif, Picture& screen) {
  const GraphicsControlBlock control = seek_frame(gif);
  const GifImageDesc& frame = gif->Image;
  const ColorMapObject* palette = frame.ColorMap ? frame.ColorMap : gif->SColorMap;
  if (!palette) refuse_gif(D_GIF_ERR_NO_COLOR_MAP);
  const auto color = [&](int index) {
    if (index >= palette->ColorCount) return kBlack;
    const GifColorType& entry = palette->Colors[index];
    return Color{entry.Red, entry.Green, entry.Blue};
  };

  checked_size(frame.Width, frame.Height);
  const Box box{frame.Left, frame.Top, frame.Left + frame.Width, frame.Top + frame.Height};
  const bool is_first = screen.pixels.empty();
  if (is_first) {
    screen = Picture::filled(
        checked_size(std::max(gif->SWidth, box.right), std::max(gif->SHeight, box.bottom)),
        color(gif->SBackGroundColor));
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
  return {box, control};
}

/// Shows each frame to `watch`, until that returns false.
void play(std::string_view bytes, const std::function<bool(const Picture&)>& watch) {
  // Each frame costs its whole screen, however small it is in the file.
  constexpr std::size_t kMostPixelsPlayed = 20 * kMaxPixels;
  int error = 0;
  const auto close = [](GifFileType* open) { DGifCloseFile(open, nullptr); };
  const std::unique_ptr<GifFileType, decltype(close)> gif(DGifOpen(&bytes, supply, &error));
  if (!gif) refuse_gif(error);
  Picture screen;
  for (std::size_t played = 0; played < kMostPixelsPlayed; played += screen.size.area()) {
    Picture before = screen;
    std::pair<Box, GraphicsControlBlock> drawn;
    try {
      drawn = draw_frame(gif.get(), screen);
    } catch (const InputError&) {
      if (played == 0) throw;
      return;
    }
    if (!watch(screen)) return;
    const int disposal = drawn.second.DisposalMode;
    if (disposal == DISPOSE_PREVIOUS && played > 0) {
      screen = std::move(before);
    } else if (disposal == DISPOSE_BACKGROUND || disposal == DISPOSE_PREVIOUS) {
      const Color paper = screen.pixels.front();
      for_each_pixel(drawn.first, [&](int x, int y) {
        const std::size_t at = static_cast<std::size_t>(y) * screen.size.width + x;
        screen.pixels[at] = paper;
        if (!screen.alpha.empty()) screen.alpha[at] = 0;
      });
    }
  }
}

/// The pixels that differ from the first.
std::size_t ink_of(const Picture& picture) {
  const auto differing = [](const auto& values) {
    return values.empty() ? 0 : values.size() - std::ranges::count(values, values.front());
  };
  return std::max(differing(picture.pixels), differing(picture.alpha));
}

}  // namespace

Frame decode_gif_frame(std::string_view bytes, int wanted) {
  // A loop may end on frames that clear the screen. They have under this share of the usual ink.
  constexpr std::size_t kUsualInkOverBlank = 4;
  Frame frame;
  std::vector<std::size_t> inks;
  play(bytes, [&](const Picture& screen) {
    inks.push_back(ink_of(screen));
    if (wanted == 0 || std::ssize(inks) == wanted) frame.picture = screen;
    return wanted == 0 || std::ssize(inks) <= wanted;
  });
  frame.count = static_cast<int>(inks.size());
  if (wanted > 0 || frame.count == 1) return frame;
  const std::size_t usual = restoration::quantile_of(inks, 0.5);
  int meant = frame.count;
  while (kUsualInkOverBlank * inks[meant - 1] < usual) --meant;
  if (meant < frame.count) frame.picture = decode_gif_frame(bytes, meant).picture;
  frame.note = fmt::format(
      "it is an animation, of which frame {} of {} is taken; image.frame chooses another", meant,
      frame.count);
  return frame;
}

}  // namespace ifsfit
