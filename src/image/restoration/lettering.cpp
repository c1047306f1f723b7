#include <algorithm>
#include <numeric>

#include "image/restoration/quantile.hpp"
#include "image/restoration/restoration.hpp"
#include "image/restoration/tuning.hpp"

namespace ifsfit::restoration {
namespace {

int height_of(const Box& box) { return box.size().height; }

/// Letters that touch are one blob, so it may be a few times as wide as high.
bool may_be_letter(const Blob& blob, Size picture) {
  const Size size = blob.box.size();
  return size.height >= kLowestLetter && size.height <= kHighestLetter * picture.longer_side() &&
         size.width <= 5 * size.height;
}

bool are_neighbors(const Box& left, const Box& right) {
  const auto [lower, higher] = std::minmax({height_of(left), height_of(right)});
  const int overlap = std::min(left.bottom, right.bottom) - std::max(left.top, right.top);
  return higher <= 2 * lower && 5 * overlap >= 3 * lower &&
         right.left - left.right <= kWidestGap * lower;
}

/// Chains of neighbouring blobs, each from left to right.
std::vector<std::vector<Blob>> rows_of(std::vector<Blob> letters) {
  std::ranges::stable_sort(letters, {}, [](const Blob& blob) { return blob.box.left; });
  std::vector<std::vector<Blob>> rows;
  std::vector<std::size_t> open;
  for (const Blob& letter : letters) {
    std::erase_if(open, [&](std::size_t row) {
      const Box& last = rows[row].back().box;
      return letter.box.left - last.right > kWidestGap * height_of(last);
    });
    const auto joined = std::ranges::find_if(
        open, [&](std::size_t row) { return are_neighbors(rows[row].back().box, letter.box); });
    if (joined != open.end()) {
      rows[*joined].push_back(letter);
    } else {
      open.push_back(rows.size());
      rows.push_back({letter});
    }
  }
  return rows;
}

bool reads_as_text(const std::vector<Blob>& row) {
  if (std::ssize(row) < kLeastLetters) return false;
  std::vector<int> bottoms, heights;
  std::vector<std::int64_t> weights;
  for (const Blob& letter : row) {
    bottoms.push_back(letter.box.bottom);
    heights.push_back(height_of(letter.box));
    weights.push_back(letter.pixels);
  }
  const int baseline = quantile_of(bottoms, 0.5), slack = (quantile_of(heights, 0.5) + 4) / 12;
  double standing = 0, strokes = 0;
  for (const Blob& letter : row) {
    standing += std::abs(letter.box.bottom - baseline) <= slack;
    strokes += 5 * letter.pixels <= 4 * static_cast<std::int64_t>(letter.box.size().area());
  }
  std::ranges::sort(weights);
  const auto alike = [](std::int64_t lighter, std::int64_t heavier) {
    return 10 * heavier <= 11 * lighter;
  };
  const auto distinct = std::unique(weights.begin(), weights.end(), alike) - weights.begin();
  const auto count = static_cast<double>(row.size());
  return standing >= kOnBaseline * count && strokes >= kStrokeLetters * count &&
         distinct >= kLeastWeights;
}

}  // namespace

std::vector<Box> find_lettering(const Plane& mask) {
  const std::vector<Blob> blobs = find_blobs(mask).all;
  std::vector<Blob> letters = blobs;
  std::erase_if(letters, [&](const Blob& blob) { return !may_be_letter(blob, mask.size); });
  std::vector<Box> lines;
  for (const std::vector<Blob>& row : rows_of(std::move(letters))) {
    if (!reads_as_text(row)) continue;
    Box line = row.front().box;
    for (const Blob& letter : row) line = line | letter.box;
    // With room for dots, accents and a full stop.
    const int height = height_of(line);
    lines.push_back(Box{line.left - height / 2, line.top - height / 3, line.right + height,
                        line.bottom + height / 3} &
                    Box::of(mask.size));
  }
  if (std::ssize(lines) > kMostLines) return {};

  const std::vector<Box> all = lines;
  const auto is_text = [&](const Blob& blob) {
    return std::ranges::any_of(all, [&](const Box& line) { return line.holds(blob.box); });
  };
  std::erase_if(lines, [&](const Box& line) {
    const Box around = line.grown(height_of(line) / 2) & Box::of(mask.size);
    double foreign = mask.share(around) * static_cast<double>(around.size().area());
    for (const Blob& blob : blobs) {
      if (is_text(blob) && around.meets(blob.box)) foreign -= static_cast<double>(blob.pixels);
    }
    return foreign > 0.5;
  });
  double ink = 0, text = 0;
  for (const Blob& blob : blobs) {
    ink += static_cast<double>(blob.pixels);
    if (is_text(blob)) text += static_cast<double>(blob.pixels);
  }
  return text > kMostLetteringShare * ink ? std::vector<Box>() : lines;
}

}  // namespace ifsfit::restoration
