// Tells ink from paper in a scan or a photograph.

#include <cmath>

#include "image/restoration/paper_model.hpp"
#include "image/restoration/quantile.hpp"
#include "image/restoration/restoration.hpp"
#include "image/restoration/tuning.hpp"

namespace ifsfit::restoration {
namespace {

constexpr std::array kChannels{&Color::red, &Color::green, &Color::blue};

/// Light multiplies what lies on bright paper, and adds to a dark screen.
Picture evenly_lit(Picture picture, const PaperModel& model, Color paper) {
  const bool multiplies = luminance(paper) >= kLeastPaper;
  for_each_pixel(Box::of(picture.size), [&](int x, int y) {
    Color& pixel = picture.pixels[static_cast<std::size_t>(y) * picture.size.width + x];
    const Levels here = model.at(x, y);
    for (int c = 0; c < 3; ++c) {
      const float own = pixel.*kChannels[c], wanted = paper.*kChannels[c];
      const float even = multiplies ? (own + 1) * (wanted + 1) / (std::max(here[c], 0.0F) + 1) - 1
                                    : own - here[c] + wanted;
      pixel.*kChannels[c] = static_cast<std::uint8_t>(std::clamp(even + 0.5F, 0.0F, 255.0F));
    }
  });
  return picture;
}

/// The contrast of the full ink: a quarter of all contrast above `floor` lies in stronger pixels.
int ink_strength(const Plane& contrast, int floor) {
  std::array<double, 256> ink{};
  double all = 0;
  for (const std::uint8_t value : contrast.values) {
    if (value <= floor) continue;
    ink[value] += value - floor;
    all += value - floor;
  }
  int level = 255;
  for (double stronger = 0; level > 0 && (stronger += ink[level]) < all / 4;) --level;
  return all > 0 ? level : 0;
}

/// How far the paper itself strays from its colour, but for one pixel in a hundred.
int paper_variation(const Plane& contrast, const std::vector<Box>& clean) {
  std::vector<int> peaks;
  for (const Box& box : clean) {
    std::vector<int> values;
    for_each_pixel(box, [&](int x, int y) { values.push_back(contrast(x, y)); });
    peaks.push_back(quantile_of(values, 0.99));
  }
  return quantile_of(peaks, 0.8);
}

double count_from(const Plane& contrast, double least) {
  return static_cast<double>(
      std::ranges::count_if(contrast.values, [&](int value) { return value >= least; }));
}

/// How far a colour is from a shade of the paper.
int chroma_on(Color paper, Color color) {
  const double light = (luminance(color) + 1.0) / (luminance(paper) + 1.0);
  const auto [least, most] =
      std::minmax({color.red - light * paper.red, color.green - light * paper.green,
                   color.blue - light * paper.blue});
  return static_cast<int>(most - least);
}

Color full_ink(const Picture& picture, const Plane& contrast, int strength) {
  Color ink;
  for (const auto channel : kChannels) {
    std::vector<int> levels;
    for (std::size_t at = 0; at < contrast.values.size(); ++at) {
      if (4 * contrast.values[at] >= 3 * strength) levels.push_back(picture.pixels[at].*channel);
    }
    ink.*channel = static_cast<std::uint8_t>(quantile_of(std::move(levels), 0.5));
  }
  return ink;
}

/// Gives the paper's colour to all that is not figure, and to a print of one ink its full colour.
void separate(Picture& picture, Color paper, const Plane& contrast, int threshold, int strength) {
  const Color ink = full_ink(picture, contrast, strength);
  const int chroma = chroma_on(paper, ink);
  double figure = 0, alike = 0;
  for (std::size_t at = 0; at < picture.pixels.size(); ++at) {
    Color& pixel = picture.pixels[at];
    const bool shadow =
        chroma >= kColoredInk && 5 * contrast.values[at] < 4 * strength &&
        chroma_on(paper, pixel) < kShadowChroma * chroma * contrast.values[at] / strength;
    if (contrast.values[at] < threshold || shadow) {
      pixel = paper;
      continue;
    }
    ++figure;
    alike += is_same_ink(pixel, ink, paper, kOneInkCosine);
  }
  if (alike < kOneInkShare * figure) return;
  for (Color& pixel : picture.pixels) pixel = pixel == paper ? paper : ink;
}

/// A smooth density may fill the picture's rim, and is no uneven paper. A print has sharp edges,
/// and a scan has noise.
bool is_print_or_scan(const Plane& contrast, const std::vector<Box>& clean, int strength) {
  const int reach = 1 + contrast.size.longer_side() / kSidePerBlurPixel;
  int steepest = 0;
  for_each_pixel(Box::of(contrast.size).grown(-reach), [&](int x, int y) {
    steepest = std::max(steepest, std::abs(contrast(x + reach, y) - contrast(x - reach, y)));
  });
  double roughness = 0, pixels = 0;
  for (const Box& box : clean) {
    for_each_pixel(box.grown(-1), [&](int x, int y) {
      roughness += std::abs(2 * contrast(x, y) - contrast(x - 1, y) - contrast(x + 1, y));
      ++pixels;
    });
  }
  return steepest >= kSharpStep * strength || roughness >= kNoisyPaper * pixels;
}

/// A solid, textured region with a sharp outline.
bool is_object(const Picture& picture, const Plane& contrast, int strength) {
  const int reach = std::max(3, picture.size.longer_side() / 150),
            least = static_cast<int>(kThresholdOfInk * strength);
  double figure = 0, solid = 0, flat = 0;
  for_each_pixel(Box::of(picture.size).grown(-reach), [&](int x, int y) {
    if (contrast(x, y) < least) return;
    ++figure;
    if (std::min({contrast(x - reach, y), contrast(x + reach, y), contrast(x, y - reach),
                  contrast(x, y + reach)}) < least)
      return;
    ++solid;
    flat += picture.pixels[contrast.index(x, y)] == picture.pixels[contrast.index(x + reach, y)];
  });
  constexpr double kHigherThreshold = 0.65;
  return solid > kSolidShare * figure && flat < kMostFlatShare * solid &&
         count_from(contrast, kHigherThreshold * strength) > kSharpEdgeShare * figure;
}

}  // namespace

std::optional<Color> even_out_paper(Picture& picture, bool by_color) {
  std::optional<PaperModel> model = PaperModel::of_uneven_paper(picture, by_color);
  if (!model) return {};
  for (int round = 1;; ++round) {
    const Color paper = model->reference();
    Picture even = evenly_lit(picture, *model, paper);
    const Plane contrast = contrast_with(paper, even);
    const int grain = paper_variation(contrast, model->clean());
    const int above_grain = static_cast<int>(kThresholdOverGrain * grain) + 2;
    const int strength = ink_strength(contrast, above_grain);
    const int threshold = std::max(above_grain, static_cast<int>(kThresholdOfInk * strength));
    if (round <= kPaperRounds) {
      model->refit(picture, at_least(contrast, threshold));
      continue;
    }
    const double figure = count_from(contrast, threshold);
    if (strength < kInkOverGrain * grain || figure == 0 ||
        figure > kMostInkShare * static_cast<double>(picture.size.area()))
      return {};
    if (!is_print_or_scan(contrast, model->clean(), strength)) return {};
    if (figure > (1 - kFaintShareOfDensity) * count_from(contrast, 1.5 * above_grain)) {
      separate(even, paper, contrast, threshold, strength);
    } else {
      for (std::size_t at = 0; at < even.pixels.size(); ++at) {
        if (contrast.values[at] < above_grain) even.pixels[at] = paper;
      }
    }
    picture = std::move(even);
    return paper;
  }
}

bool cut_out_object(Picture& picture, Color paper) {
  constexpr int kPaperNoise = 12;
  if (std::min(picture.size.width, picture.size.height) < kLeastSide ||
      luminance(paper) < kLeastPaper)
    return false;
  const Plane contrast = contrast_with(paper, picture);
  const int strength = ink_strength(contrast, kPaperNoise);
  if (strength < kLeastObjectContrast || !is_object(picture, contrast, strength)) return false;
  // A grey one may as well be a density.
  if (2 * chroma_on(paper, full_ink(picture, contrast, strength)) < kColoredInk) return false;
  separate(picture, paper, contrast, static_cast<int>(kThresholdOfInk * strength), strength);
  return true;
}

}  // namespace ifsfit::restoration
