#include "image/restoration/paper_model.hpp"

#include <cmath>
#include <map>

#include "image/restoration/quantile.hpp"
#include "image/restoration/tuning.hpp"

namespace ifsfit::restoration {
namespace {

struct BlockSurvey {
  int index = 0;
  Box box;
  Levels mean{};
  double level = 0;   ///< The mean luminance.
  double spread = 0;  ///< Of the luminance, without the outer twentieths.
};

BlockSurvey survey_block(const Picture& picture, int index, const Box& box) {
  constexpr int kSamplesAlong = 16;
  const int step = box.size().longer_side() / kSamplesAlong | 1;
  BlockSurvey survey{index, box};
  std::vector<int> levels;
  for (int y = box.top; y < box.bottom; y += step) {
    for (int x = box.left; x < box.right; x += step) {
      const Color color = picture.pixels[static_cast<std::size_t>(y) * picture.size.width + x];
      levels.push_back(luminance(color));
      survey.level += levels.back();
      survey.mean = {survey.mean[0] + color.red, survey.mean[1] + color.green,
                     survey.mean[2] + color.blue};
    }
  }
  for (float& sum : survey.mean) sum /= static_cast<float>(levels.size());
  survey.level /= static_cast<double>(levels.size());
  survey.spread = quantile_of(levels, 0.95) - quantile_of(levels, 0.05);
  return survey;
}

std::vector<double> each(const std::vector<BlockSurvey>& blocks, double BlockSurvey::*field) {
  std::vector<double> values;
  for (const BlockSurvey& block : blocks) values.push_back(block.*field);
  return values;
}

/// Keeps the blocks of the ring that hold only paper. One with ink has a wider spread, or differs
/// from its neighbours along the ring.
std::vector<BlockSurvey> only_paper(const std::vector<BlockSurvey>& ring, double grain) {
  std::vector<BlockSurvey> calm = ring;
  std::erase_if(calm, [&](const BlockSurvey& block) { return block.spread > 1.5 * grain + 2; });
  // Half of the ring is calm, since `grain` is its median spread.
  const double typical = quantile_of(each(calm, &BlockSurvey::level), 0.5);
  std::vector<BlockSurvey> kept;
  for (const BlockSurvey& block : calm) {
    const Box around = block.box.grown(5 * block.box.size().longer_side());
    std::vector<double> near;
    for (const BlockSurvey& other : calm) {
      if (around.meets(other.box)) near.push_back(other.level);
    }
    const double usual = quantile_of(near, 0.5);
    if (std::abs(block.level - usual) <= kDriftBesideWhite + grain / 2 &&
        std::abs(block.level - typical) < kMostGrain)
      kept.push_back(block);
  }
  return kept;
}

bool is_uneven(const std::vector<BlockSurvey>& ring, const std::vector<BlockSurvey>& paper,
               double grain) {
  const std::vector<double> levels = each(paper, &BlockSurvey::level);
  const double drift = quantile_of(levels, 0.9) - quantile_of(levels, 0.1),
               usual = quantile_of(levels, 0.5);
  for (const BlockSurvey& flat : paper) {
    if (flat.spread > 1) continue;
    const auto alike = std::ranges::count_if(paper, [&](const BlockSurvey& other) {
      return other.spread <= 1 && std::abs(other.level - flat.level) <= 1;
    });
    if (static_cast<double>(alike) >= kFlatRing * static_cast<double>(ring.size()))
      return flat.level > 250 && usual < flat.level - 2 && drift >= kDriftBesideWhite &&
             grain < kLeastGrain;
  }
  return grain >= kLeastGrain || drift >= kLeastDrift;
}

/// From one colour to another, which may be as bright. A panel on flat paper is no such change.
bool changes_color(const std::vector<BlockSurvey>& ring, const std::vector<BlockSurvey>& paper) {
  float drift = 0;
  for (int channel = 0; channel < 3; ++channel) {
    std::vector<float> levels;
    for (const BlockSurvey& block : paper) levels.push_back(block.mean[channel]);
    drift = std::max(drift, quantile_of(levels, 0.9) - quantile_of(levels, 0.1));
  }
  std::map<Levels, std::size_t> blocks;
  std::size_t most = 0;
  for (const BlockSurvey& block : paper) most = std::max(most, ++blocks[block.mean]);
  // An upright gradient is flat along a whole side, which is less than half of the ring.
  return drift >= kLeastColorDrift && blocks.size() >= kLeastColorSteps && 2 * most < ring.size();
}

}  // namespace

PaperModel::PaperModel(Size size)
    : size_(size),
      side_(std::max(kLeastBlock, size.longer_side() / kPaperBlocks)),
      blocks_{std::max(2, size.width / side_), std::max(2, size.height / side_)},
      levels_(blocks_.area()) {}

Box PaperModel::box_of(int column, int row) const {
  return {column * size_.width / blocks_.width, row * size_.height / blocks_.height,
          (column + 1) * size_.width / blocks_.width, (row + 1) * size_.height / blocks_.height};
}

std::optional<PaperModel> PaperModel::of_uneven_paper(const Picture& picture, bool by_color) {
  if (std::min(picture.size.width, picture.size.height) < kLeastSide) return {};
  PaperModel model(picture.size);
  std::vector<BlockSurvey> ring;
  for_each_pixel(Box::of(model.blocks_), [&](int column, int row) {
    if (!Box::of(model.blocks_).grown(-1).holds(column, row))
      ring.push_back(
          survey_block(picture, row * model.blocks_.width + column, model.box_of(column, row)));
  });
  const double grain = quantile_of(each(ring, &BlockSurvey::spread), 0.5);
  if (grain > kMostGrain) return {};
  const std::vector<BlockSurvey> paper = only_paper(ring, grain);
  if (3 * paper.size() < ring.size() ||
      !(is_uneven(ring, paper, grain) || (by_color && changes_color(ring, paper))))
    return {};
  std::vector<float> weights(model.levels_.size());
  for (const BlockSurvey& block : paper) {
    model.levels_[block.index] = block.mean;
    weights[block.index] = 1;
    model.clean_.push_back(block.box);
  }
  model.fill_in(weights);
  return model;
}

void PaperModel::fill_in(const std::vector<float>& weights) {
  constexpr int kRounds = 300;  // enough for a change to cross all blocks
  const Levels start = levels_[std::ranges::max_element(weights) - weights.begin()];
  for (std::size_t at = 0; at < levels_.size(); ++at) {
    if (weights[at] == 0) levels_[at] = start;
  }
  for (int round = 0; round < kRounds; ++round) {
    for_each_pixel(Box::of(blocks_), [&](int column, int row) {
      const auto level = [&](int i, int j) -> Levels& {
        return levels_[std::clamp(j, 0, blocks_.height - 1) * blocks_.width +
                       std::clamp(i, 0, blocks_.width - 1)];
      };
      if (weights[row * blocks_.width + column] > 0) return;
      for (int c = 0; c < 3; ++c)
        level(column, row)[c] = (level(column - 1, row)[c] + level(column + 1, row)[c] +
                                 level(column, row - 1)[c] + level(column, row + 1)[c]) /
                                4;
    });
  }
}

void PaperModel::refit(const Picture& picture, const Plane& ink) {
  constexpr double kLeastClear = 0.3;
  constexpr int kBlurReach = 3;
  std::vector<float> weights(levels_.size());

  std::vector<Levels> after = levels_;
  for_each_pixel(Box::of(blocks_), [&](int column, int row) {
    const Box box = box_of(column, row);
    std::array<double, 3> gap{};
    double clear = 0;
    for_each_pixel(box, [&](int x, int y) {
      if (ink(x, y) || ink.or_zero(x - kBlurReach, y) || ink.or_zero(x + kBlurReach, y) ||
          ink.or_zero(x, y - kBlurReach) || ink.or_zero(x, y + kBlurReach))
        return;
      const Color color = picture.pixels[ink.index(x, y)];
      const Levels paper = at(x, y);
      gap = {gap[0] + color.red - paper[0], gap[1] + color.green - paper[1],
             gap[2] + color.blue - paper[2]};
      ++clear;
    });
    if (clear < kLeastClear * static_cast<double>(box.size().area())) return;
    const int index = row * blocks_.width + column;
    weights[index] = 1;
    for (int c = 0; c < 3; ++c) after[index][c] += static_cast<float>(gap[c] / clear);
  });
  if (std::ranges::max(weights) == 0) return;
  levels_ = after;
  fill_in(weights);
}

Levels PaperModel::at(int x, int y) const {
  // Beyond the outermost centres the slope goes on.
  const float u = (static_cast<float>(x) + 0.5F) * static_cast<float>(blocks_.width) /
                      static_cast<float>(size_.width) -
                  0.5F;
  const float v = (static_cast<float>(y) + 0.5F) * static_cast<float>(blocks_.height) /
                      static_cast<float>(size_.height) -
                  0.5F;
  const int column = std::clamp(static_cast<int>(u), 0, blocks_.width - 2),
            row = std::clamp(static_cast<int>(v), 0, blocks_.height - 2);
  const float across = u - static_cast<float>(column), down = v - static_cast<float>(row);
  const Levels *upper = &levels_[row * blocks_.width + column], *lower = upper + blocks_.width;
  Levels levels;
  for (int c = 0; c < 3; ++c) {
    const float top = upper[0][c] + across * (upper[1][c] - upper[0][c]);
    levels[c] = top + down * (lower[0][c] + across * (lower[1][c] - lower[0][c]) - top);
  }
  return levels;
}

Color PaperModel::reference() const {
  std::vector<Levels> sorted = levels_;
  std::ranges::stable_sort(sorted, {},
                           [](const Levels& levels) { return levels[0] + levels[1] + levels[2]; });
  const Levels& bright = sorted[sorted.size() * 9 / 10];
  const auto level = [&](int c) {
    return static_cast<std::uint8_t>(std::lround(std::clamp(bright[c], 0.0F, 255.0F)));
  };
  return {level(0), level(1), level(2)};
}

}  // namespace ifsfit::restoration
