#include "image/formats/animation.hpp"

#include <fmt/format.h>

#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"
#include "image/restoration/quantile.hpp"

namespace ifsfit {
namespace {

/// Shows each frame to `watch`, until that returns false.
void play(const FrameDrawer& draw_next, const std::function<bool(const Picture&)>& watch) {
  // Each frame costs its whole screen, however small it is in the file.
  constexpr std::size_t kMostPixelsPlayed = 20 * kMaxPixels;
  Picture screen;
  for (std::size_t played = 0; played < kMostPixelsPlayed; played += screen.size.area()) {
    Picture before = screen;
    Patch drawn;
    try {
      drawn = draw_next(screen);
    } catch (const InputError&) {
      if (played == 0) throw;
      return;
    }
    if (!watch(screen)) return;
    if (drawn.disposal == Patch::Disposal::kRestore && played > 0) {
      screen = std::move(before);
    } else if (drawn.disposal != Patch::Disposal::kKeep) {
      clear(drawn, screen);
    }
  }
}

/// The values that differ from the majority, which Boyer and Moore's vote finds.
template <class Value>
std::size_t count_unusual(const std::vector<Value>& values) {
  Value usual{};
  std::size_t lead = 0;
  for (const Value& value : values) {
    if (lead == 0) usual = value;
    value == usual ? ++lead : --lead;
  }
  return values.size() - std::ranges::count(values, usual);
}

std::size_t ink_of(const Picture& picture) {
  return std::max(count_unusual(picture.pixels), count_unusual(picture.alpha));
}

}  // namespace

void clear(const Patch& patch, Picture& screen) {
  if (!patch.background && screen.alpha.empty()) screen.alpha.assign(screen.size.area(), 255);
  // The colour of transparent pixels does not show, but is part of a target's id.
  const Color color = screen.alpha.empty() ? *patch.background : screen.pixels.front();
  for_each_pixel(patch.box, [&](int x, int y) {
    const std::size_t at = static_cast<std::size_t>(y) * screen.size.width + x;
    screen.pixels[at] = color;
    if (!screen.alpha.empty()) screen.alpha[at] = 0;
  });
}

Frame choose_frame(const std::function<FrameDrawer()>& from_start, int wanted) {
  // A loop may end on frames that clear the screen. They have under this share of the usual ink.
  constexpr std::size_t kUsualInkOverBlank = 4;
  Frame frame;
  std::vector<std::size_t> inks;
  play(from_start(), [&](const Picture& screen) {
    inks.push_back(ink_of(screen));
    if (wanted == 0 || std::ssize(inks) == wanted) frame.picture = screen;
    return wanted == 0 || std::ssize(inks) <= wanted;
  });
  frame.count = static_cast<int>(inks.size());
  if (wanted > 0 || frame.count == 1) return frame;
  const std::size_t usual = restoration::quantile_of(inks, 0.5);
  int meant = frame.count;
  while (kUsualInkOverBlank * inks[meant - 1] < usual) --meant;
  if (meant < frame.count) frame.picture = choose_frame(from_start, meant).picture;
  frame.note = fmt::format(
      "it is an animation, of which frame {} of {} is taken; image.frame chooses another", meant,
      frame.count);
  return frame;
}

}  // namespace ifsfit
