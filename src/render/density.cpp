#include "render/density.hpp"

#include <algorithm>
#include <cstdlib>

#include "ifs/chaos_game.hpp"
#include "render/view.hpp"

namespace ifsfit {
namespace {

constexpr int kFullContrast = 255;

/// The highest contrast that the automatic threshold leaves to the background.
int floor_under(int strongest) { return (strongest - 1) / 4; }

std::vector<std::int64_t> count_visits(const Code& code, const DrawOptions& options, Size size) {
  constexpr std::int64_t kPointsPerPixel = 100;
  constexpr std::int64_t kMostByDefault = 500'000'000;
  const Affine view = whole_view(code.canvas, size);
  std::vector<std::int64_t> visits(size.area());
  const std::int64_t points = options.points > 0
                                  ? options.points
                                  : std::min(kMostByDefault, kPointsPerPixel * std::ssize(visits));
  ChaosGame game(code, options.seed);
  for (std::int64_t drawn = 0; drawn < points; ++drawn) {
    if (const auto pixel = pixel_index(size, view(game.next()))) ++visits[*pixel];
  }
  return visits;
}

}  // namespace

Picture draw_density(const Code& code, const DrawOptions& options) {
  const Size size = options.size.area() > 0 ? options.size : code.canvas;
  const std::vector<std::int64_t> visits = count_visits(code, options, size);
  const std::int64_t most = std::ranges::max(visits);
  const bool on_white = contrasting(code.background) == kBlack;
  const int floor = floor_under(kFullContrast);
  Picture picture = Picture::filled(size, on_white ? kWhite : kBlack);
  for (std::size_t at = 0; at < visits.size(); ++at) {
    if (visits[at] == 0) continue;
    const std::int64_t level = ((kFullContrast - floor) * visits[at] + most / 2) / most;
    const std::int64_t contrast = floor + std::max<std::int64_t>(1, level);
    const auto grey = static_cast<std::uint8_t>(on_white ? kFullContrast - contrast : contrast);
    picture.pixels[at] = {grey, grey, grey};
  }
  return picture;
}

std::vector<std::uint8_t> read_density(const Target& target) {
  const Picture& picture = target.as_read();
  std::vector<std::uint8_t> levels(picture.pixels.size());
  int faintest = kFullContrast;
  int strongest = 1;
  for (std::size_t at = 0; at < levels.size(); ++at) {
    if (target.labels[at] == 0) continue;
    const auto [red, green, blue] = picture.pixels[at];
    int contrast =
        std::max({std::abs(red - target.background.red), std::abs(green - target.background.green),
                  std::abs(blue - target.background.blue)});
    if (!picture.alpha.empty()) contrast = contrast * picture.alpha[at] / kFullContrast;
    levels[at] = std::max(1, contrast);
    faintest = std::min<int>(faintest, levels[at]);
    strongest = std::max<int>(strongest, levels[at]);
  }
  const int floor = std::min(faintest - 1, floor_under(strongest));
  for (std::uint8_t& level : levels) level = std::max(0, level - floor);
  return levels;
}

}  // namespace ifsfit
