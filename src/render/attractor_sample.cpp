#include "render/attractor_sample.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "ifs/chaos_game.hpp"
#include "ifsfit/base/random.hpp"

namespace ifsfit {
namespace {

using kernels::kLanes;
using kernels::kMostStampPoints;
using kernels::kWalkers;

static_assert(std::has_single_bit(unsigned{kMostStampPoints}));

constexpr int kMostBurnIn = 400;
/// Ends the splitting of a word whose map has nearly all the probability.
constexpr int kLongestWord = 256;

const float* fixed_randoms() {
  static const AlignedVector<float> randoms = [] {
    AlignedVector<float> table(kMostBurnIn * kWalkers + kMostStampPoints);
    Random random(0);
    for (float& value : table) value = static_cast<float>(random.bits() >> 40) * 0x1p-24F;
    return table;
  }();
  return randoms.data();
}

/// A likely pure turn makes many words coincide. They would stamp the same points again and again,
/// unless each takes only a few of the cloud's.
constexpr int kMostPointsBesideTurn = 3 * kLanes;

bool has_pure_turn(const Code& code) {
  constexpr double kLeastArea = 0.985, kLeastShare = 0.7;
  double sum = 0;
  for (const Map& map : code.maps) sum += map.probability;
  return std::ranges::any_of(code.maps, [&](const Map& map) {
    return map.probability > kLeastShare * sum && std::abs(map.affine.determinant()) > kLeastArea;
  });
}

/// Steps until the walkers have forgotten their common start, given the mean shrinking of a step.
int burn_in_for(double shrinking) {
  constexpr double kForgotten = 0.002;
  int steps = 1;
  for (double left = shrinking; left > kForgotten && steps < kMostBurnIn; left *= shrinking)
    ++steps;
  return steps;
}

}  // namespace

Cloud active_cells(const Mesh& mesh) {
  Cloud cloud;
  Random random(0);
  for (int row = 0; row < mesh.size.height; ++row) {
    for (int column = 0; column < mesh.size.width; ++column) {
      if (mesh.label(column, row) == 0) continue;
      cloud.x.push_back(static_cast<float>((column + 0.5) / mesh.scale));
      cloud.y.push_back(static_cast<float>((row + 0.5) / mesh.scale));
      const int place = random.below(cloud.size());
      std::swap(cloud.x.back(), cloud.x[place]);
      std::swap(cloud.y.back(), cloud.y[place]);
    }
  }
  for (int repeated = 0; cloud.size() % kLanes != 0; ++repeated) {
    cloud.x.push_back(cloud.x[repeated]);
    cloud.y.push_back(cloud.y[repeated]);
  }
  return cloud;
}

std::int64_t default_points(Size cells) {
  return std::max<std::int64_t>(1000, static_cast<std::int64_t>(cells.area()) * 25 / 9);
}

kernels::FloatMap to_floats(const Affine& map) {
  return {static_cast<float>(map.a), static_cast<float>(map.b), static_cast<float>(map.c),
          static_cast<float>(map.d), static_cast<float>(map.e), static_cast<float>(map.f)};
}

void AttractorSample::take(const Code& code, std::int64_t points, const Affine& view) {
  // A larger cloud costs more to walk, and saves on words.
  constexpr std::int64_t kManyPoints = 100'000;
  play_chaos_game(code, points < kManyPoints ? kMostStampPoints / 2 : kMostStampPoints);

  stamps_.clear();
  points_owed_ = kLanes / 2.0;
  next_point_ = 0;
  open_words_.assign(1, {view, static_cast<double>(points), 0});
  const double most = has_pure_turn(code) ? kMostPointsBesideTurn : cloud_.size() - kLanes;
  while (!open_words_.empty()) {
    const Word word = open_words_.back();
    open_words_.pop_back();
    for (std::size_t k = 0; k < code.maps.size(); ++k) {
      const Word longer{word.map * code.maps[k].affine, word.points * shares_[k], word.length + 1};
      if (longer.points > most && longer.length < kLongestWord) {
        open_words_.push_back(longer);
      } else {
        stamp(longer.map, std::min(longer.points, most));
      }
    }
  }
}

void AttractorSample::play_chaos_game(const Code& code, int cloud_size) {
  double sum = 0;
  for (const Map& map : code.maps) sum += map.probability;
  shares_.clear();
  choices_.clear();
  double from = 0;
  double shrinking = 0;
  for (const Map& map : code.maps) {
    shares_.push_back(map.probability / sum);
    choices_.push_back({to_floats(map.affine), static_cast<float>(from)});
    from += shares_.back();
    shrinking += shares_.back() * map.affine.contractivity();
  }
  cloud_.x.resize(cloud_size);
  cloud_.y.resize(cloud_size);
  const Point start = starting_point(code);
  const int burn_in = burn_in_for(shrinking);
  // The kept steps get the same numbers whatever the burn-in, so similar codes get similar clouds.
  const float* randoms =
      fixed_randoms() + static_cast<std::ptrdiff_t>(kMostBurnIn - burn_in) * kWalkers;
  kernels::walk({.choices = choices_,
                 .randoms = randoms,
                 .start_x = static_cast<float>(start.x),
                 .start_y = static_cast<float>(start.y),
                 .burn_in = burn_in,
                 .steps = cloud_size / kWalkers},
                cloud_.x.data(), cloud_.y.data());
}

void AttractorSample::stamp(const Affine& map, double points) {
  // What does not fill a vector is carried over to the next word.
  points_owed_ += points;
  const int count = static_cast<int>(points_owed_) / kLanes * kLanes;
  if (count == 0) return;
  points_owed_ -= count;
  const int first = std::min(next_point_, cloud_.size() - count);
  stamps_.push_back({to_floats(map), first, count});
  // The cloud's size is a power of two, so this wraps at its end without a branch.
  next_point_ = (first + count) & (cloud_.size() - 1);
}

}  // namespace ifsfit
