#include "contour/source_index.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <queue>
#include <tuple>

#include "ifsfit/base/portable_math.hpp"

namespace ifsfit::contour {
namespace {

constexpr int kLeafSize = 16;
/// Entries looked at for each candidate returned.
constexpr std::size_t kLooksPerCandidate = 6;
/// Larger sets are thinned evenly, which bounds the memory.
constexpr std::size_t kMaxSources = 1 << 17;

Pixel rounded_chord(Pixel chord) {
  const auto rounded = [](int value) {
    return kChordStep * static_cast<int>(std::lround(static_cast<double>(value) / kChordStep));
  };
  return {rounded(chord.x), rounded(chord.y)};
}

double squared_length(Pixel step) { return step.x * step.x + step.y * step.y; }

/// A part of the tree that a query has yet to visit.
struct Branch {
  float distance;
  std::size_t node;
  int first, last;
  int side;

  bool operator<(const Branch& other) const {
    return std::tie(other.distance, other.node, other.side) < std::tie(distance, node, side);
  }
};

}  // namespace

SourceIndex::SourceIndex(const std::vector<Contour>& contours, int length, int stride,
                         double linearity)
    // With this scale a typical segment weighs both halves of the features alike.
    : contours_(contours), length_(length), along_scale_(10 / std::sqrt(length)), waves_(length) {
  for (int i = 0; i < length; ++i) {
    for (int wave = 1; wave <= std::min(kWaves, length - 1); ++wave) {
      const double angle = std::numbers::pi * (wave * i % (2 * length)) / length;
      waves_[i][wave - 1] = std::sqrt(2.0 / length) * portable::sin(angle);
    }
  }
  std::size_t places = 0;
  for (const Contour& contour : contours) places += contour.size() / stride;
  const int spacing = stride * static_cast<int>(places / kMaxSources + 1);
  for (int number = 0; number < std::ssize(contours); ++number) {
    const int points = static_cast<int>(contours[number].size());
    for (int start = 0; start < points && 2 * length < points; start += spacing) {
      const Stretch stretch(contours[number], start, length, 2);
      const Pixel chord = rounded_chord(stretch.chord);
      if (chord == Pixel{}) continue;
      const Profile profile(stretch, chord);
      if (profile.across_across / 4 <= std::max(linearity, 1e-6)) continue;
      double side = 0;
      for (const double across : profile.across) side += across;
      const int bow = bow_of(std::copysign(std::sqrt(profile.across_across / length), side));
      entries_.push_back({features_of(profile), static_cast<float>(profile.across_across),
                          Source{number, start, chord, bow}});
    }
  }
  build(1, 0, size());
}

Profile SourceIndex::profile(int id) const {
  const Source& chosen = source(id);
  return {Stretch(contours_[chosen.contour], chosen.start, length_, 2), chosen.chord};
}

SourceIndex::Features SourceIndex::features_of(const Profile& profile) const {
  std::array<double, kWaves> across{}, along{};
  for (int i = 0; i < length_; ++i) {
    for (int wave = 0; wave < kWaves; ++wave) {
      across[wave] += waves_[i][wave] * profile.across[i];
      along[wave] += waves_[i][wave] * profile.along[i];
    }
  }
  const double energy = std::max(profile.across_across, 1e-9);
  const double unit = std::copysign(1 / std::sqrt(energy), across[0]);
  Features features;
  for (int wave = 0; wave < kWaves; ++wave) {
    features[wave] = static_cast<float>(across[wave] * unit);
    features[kWaves + wave] = static_cast<float>(
        (along[wave] - across[wave] * profile.along_across / energy) * along_scale_);
  }
  return features;
}

void SourceIndex::build(std::size_t node, int first, int last) {
  const auto begin = entries_.begin();
  if (last - first <= kLeafSize) {
    // nth_element leaves an order that depends on the standard library.
    std::ranges::sort(begin + first, begin + last, {}, &Entry::source);
    return;
  }
  Features low = entries_[first].features;
  Features high = low;
  for (int at = first; at < last; ++at) {
    for (int axis = 0; axis < 2 * kWaves; ++axis) {
      low[axis] = std::min(low[axis], entries_[at].features[axis]);
      high[axis] = std::max(high[axis], entries_[at].features[axis]);
    }
  }
  int widest = 0;
  for (int axis = 1; axis < 2 * kWaves; ++axis) {
    if (high[axis] - low[axis] > high[widest] - low[widest]) widest = axis;
  }
  const int middle = (first + last) / 2;
  std::nth_element(begin + first, begin + middle, begin + last,
                   [widest](const Entry& one, const Entry& other) {
                     return std::tie(one.features[widest], one.source) <
                            std::tie(other.features[widest], other.source);
                   });
  if (splits_.size() <= node) splits_.resize(node + 1);
  splits_[node] = {widest, entries_[middle].features[widest]};
  build(2 * node, first, middle);
  build(2 * node + 1, middle, last);
}

std::vector<int> SourceIndex::candidates(const Stretch& target, double gain,
                                         std::size_t count) const {
  const Profile profile(target, target.chord == Pixel{} ? Pixel{1, 0} : target.chord);
  // A map may mirror its source, so both signs of `across` are sought.
  std::array<Features, 2> sides{features_of(profile), features_of(profile)};
  Features weights;
  for (int wave = 0; wave < kWaves; ++wave) {
    sides[1][wave] = -sides[0][wave];
    weights[wave] = static_cast<float>(profile.across_across);
    weights[kWaves + wave] =
        static_cast<float>(squared_length(target.chord) / (along_scale_ * along_scale_));
  }
  const auto gap = [&](int side, int axis, float value) {
    return weights[axis] * (sides[side][axis] - value) * (sides[side][axis] - value);
  };

  std::vector<std::pair<float, int>> near;
  std::priority_queue<Branch> branches;
  branches.push({0, 1, 0, size(), 0});
  branches.push({gap(1, 0, 0), 1, 0, size(), 1});
  for (std::size_t looks = 0; looks < kLooksPerCandidate * count && !branches.empty();) {
    Branch at = branches.top();
    branches.pop();
    while (at.last - at.first > kLeafSize) {
      const auto [axis, value] = splits_[at.node];
      const int middle = (at.first + at.last) / 2;
      Branch other{at.distance, 2 * at.node + 1, middle, at.last, at.side};
      at = {at.distance, 2 * at.node, at.first, middle, at.side};
      if (sides[at.side][axis] >= value) std::swap(at, other);
      other.distance += gap(at.side, axis, value);
      branches.push(other);
    }
    for (int id = at.first; id < at.last; ++id, ++looks) {
      const Entry& entry = entries_[id];
      // `across` is measured along an axis, which makes it up to √2 times the true distance.
      if (squared_length(target.chord) > gain * gain * squared_length(entry.source.chord) ||
          profile.across_across > 2 * gain * gain * entry.across_across) {
        continue;
      }
      float distance = 0;
      for (int axis = 0; axis < 2 * kWaves; ++axis) {
        distance += gap(at.side, axis, entry.features[axis]);
      }
      near.emplace_back(distance, id);
    }
  }
  count = std::min(count, near.size());
  std::ranges::nth_element(near, near.begin() + count);
  std::vector<int> ids;
  for (std::size_t i = 0; i < count; ++i) ids.push_back(near[i].second);
  std::ranges::sort(ids);
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  return ids;
}

}  // namespace ifsfit::contour
