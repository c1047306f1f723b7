#include "truth/suite.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "ifs/chaos_game.hpp"
#include "ifs/framing.hpp"
#include "ifsfit/base/portable_math.hpp"
#include "render/density.hpp"
#include "render/view.hpp"

namespace ifsfit {
namespace {

struct Interval {
  double low, high;

  double drawn(Random& random) const { return random.uniform(low, high); }
  bool holds(double value) const { return value >= low && value <= high; }
};

/// What a family's codes are drawn from.
struct Family {
  const char* name;
  Interval area;             ///< The sum of the maps' determinants.
  Interval stretch;          ///< A map's longer axis over its shorter.
  Interval overlap;          ///< The share of the copies' cells that another copy has too.
  Interval leader = {0, 0};  ///< The first map's share of the area, if it is to dominate.
  int places = 12;           ///< Tried for each copy, which takes the freest.
};

constexpr Family kSimilar{"similar", {0.6, 0.8}, {1, 1}, {0, 0.05}};
constexpr Family kSheared{"sheared", {0.6, 0.85}, {1.2, 2.2}, {0, 0.15}};
constexpr Family kSpiral{"spiral", {0.85, 0.95}, {1, 1.1}, {0, 0.2}, {0.75, 0.85}};
constexpr Family kOverlapping{"overlapping", {0.9, 1.05}, {1.2, 2.2}, {0.2, 0.5}, {0, 0}, 1};
constexpr Family kMany{"many", {0.5, 0.6}, {1, 1.8}, {0, 0.15}};

enum Manner { kPlain, kColored, kDensity };
constexpr std::array kMannerNames{"plain", "colored", "density"};

struct Kind {
  const Family& family;
  int maps;
  Manner manner;
};

constexpr std::array<Kind, kSuitePictures> kKinds{{
    {kSimilar, 2, kPlain},     {kSimilar, 3, kColored},     {kSimilar, 3, kDensity},
    {kSimilar, 4, kPlain},     {kSimilar, 5, kColored},     {kSimilar, 4, kDensity},
    {kSheared, 3, kPlain},     {kSheared, 2, kColored},     {kSheared, 2, kDensity},
    {kSheared, 6, kPlain},     {kSheared, 7, kColored},     {kSheared, 5, kDensity},
    {kSpiral, 2, kPlain},      {kSpiral, 4, kColored},      {kSpiral, 3, kDensity},
    {kOverlapping, 4, kPlain}, {kOverlapping, 5, kColored}, {kOverlapping, 4, kDensity},
    {kMany, 12, kPlain},       {kMany, 10, kColored},       {kMany, 8, kDensity},
    {kMany, 26, kPlain},       {kMany, 26, kColored},       {kMany, 12, kDensity},
}};

constexpr int kSide = 512;
/// Beyond this, a copy is hardly smaller than the figure.
constexpr double kMostSuiteContractivity = 0.93;
/// A figure fills at least this share of the cells of its canvas, or it is a thread or dust.
constexpr double kLeastFill = 0.08;
constexpr int kProbeCells = 96, kProbePoints = 12'000;

Affine any_turn(Random& random) {
  const double angle = random.uniform(0, 2 * std::numbers::pi);
  const double cosine = portable::cos(angle), sine = portable::sin(angle);
  return {cosine, -sine, sine, cosine};
}

Affine any_linear_map(double area, const Family& family, Random& random) {
  const double longer = std::sqrt(area * family.stretch.drawn(random));
  // Mirrored, a dominant map folds the figure instead of winding it.
  const double sense = random.chance(0.5) && family.leader.high == 0 ? -1 : 1;
  const Affine outer = any_turn(random);
  return outer * Affine{longer, 0, 0, sense * area / longer} * any_turn(random);
}

/// Of several places in the unit disc, the furthest from the copies so far, for their sizes.
Point free_place(const Code& code, int places, Random& random) {
  Point freest;
  double most_room = -HUGE_VAL;
  for (int tried = 0; tried < places; ++tried) {
    const Affine turn = any_turn(random);
    const Point place = turn({std::sqrt(random.uniform()), 0});
    double room = HUGE_VAL;
    for (const auto& [w, probability, color] : code.maps) {
      const double x = place.x - w.e, y = place.y - w.f;
      room = std::min(room, std::sqrt(x * x + y * y) - std::sqrt(std::abs(w.determinant())));
    }
    if (room > most_room) most_room = room, freest = place;
  }
  return freest;
}

Code any_code(const Kind& kind, Random& random) {
  const double area = kind.family.area.drawn(random), leader = kind.family.leader.drawn(random);
  std::vector<double> shares(kind.maps - (leader > 0 ? 1 : 0));
  double sum = 0;
  for (double& share : shares) sum += share = random.uniform(1, 2);
  for (double& share : shares) share *= (1 - leader) / sum;
  if (leader > 0) shares.insert(shares.begin(), leader);

  Code code;
  for (const double share : shares) {
    Affine map = any_linear_map(share * area, kind.family, random);
    const Point place = free_place(code, kind.family.places, random);
    map.e = place.x, map.f = place.y;
    code.maps.push_back({map, share, kBlack});
  }
  return code;
}

/// The same attractor, in the middle of a square canvas.
Code on_canvas(const Code& code, std::span<const Point> sample) {
  constexpr double kMargin = 0.04;
  const Bounds bounds = bounds_of(code, sample);
  const double scale = (1 - 2 * kMargin) / std::max(bounds.width(), bounds.height());
  Code result = moved(
      code, {scale, 0, 0, scale, 0.5 - scale * bounds.centre().x, 0.5 - scale * bounds.centre().y});
  result.canvas = {kSide, kSide};
  return result;
}

bool belongs_to(const Family& family, const Code& unplaced) {
  if (contractivity(unplaced) > kMostSuiteContractivity) return false;
  std::vector<Point> sample(kProbePoints);
  ChaosGame probe(unplaced, 1);
  for (Point& point : sample) point = probe.next();
  const Code code = on_canvas(unplaced, sample);

  constexpr Size kGrid{kProbeCells, kProbeCells};
  std::vector<std::uint32_t> copies(kGrid.area());  // a bit for each map
  ChaosGame game(code, 1);
  for (int drawn = 0; drawn < kProbePoints; ++drawn) {
    const auto [x, y] = game.next();
    if (const auto cell = pixel_index(kGrid, {x * kProbeCells, y * kProbeCells}))
      copies[*cell] |= 1U << game.last_map();
  }
  const auto lit = static_cast<double>(copies.size() - std::ranges::count(copies, 0));
  const auto shared = std::ranges::count_if(copies, [](auto maps) { return maps & (maps - 1); });
  return lit >= kLeastFill * static_cast<double>(kGrid.area()) &&
         family.overlap.holds(static_cast<double>(shared) / lit);
}

/// The corners, edges and faces of a cube of colours, which are at least 100 apart. None is pale.
Color distinct_color(std::size_t index) {
  constexpr std::array<std::uint8_t, 3> kLevels{0, 100, 200};
  constexpr std::size_t kStride = 7;  // so that even the first few differ in several channels
  const std::size_t place = (2 + index * kStride) % 26;
  return {kLevels[place / 9], kLevels[place / 3 % 3], kLevels[place % 3]};
}

}  // namespace

SuitePicture suite_picture(int index, std::uint64_t seed) {
  constexpr Interval kDensityFactor{0.7, 1.4};
  const Kind& kind = kKinds.at(index);
  Random random(seed, index);
  Code code = any_code(kind, random);
  while (!belongs_to(kind.family, code)) code = any_code(kind, random);
  code = on_canvas(code, sample_attractor(code));

  double sum = 0;
  for (std::size_t i = 0; i < code.maps.size(); ++i) {
    if (kind.manner == kColored) code.maps[i].color = distinct_color(i);
    // A density whose probabilities follow the areas shows little more than the outline does.
    if (kind.manner == kDensity) code.maps[i].probability *= kDensityFactor.drawn(random);
    sum += code.maps[i].probability;
  }
  for (Map& map : code.maps) map.probability /= sum;
  return {
      fmt::format("{:02}-{}-{}-{}", index + 1, kind.family.name, kind.maps,
                  kMannerNames[kind.manner]),
      code,
      kind.manner == kDensity ? draw_density(code, {.points = 8'000'000}) : draw_attractor(code)};
}

std::string suite_study(std::uint64_t seed) {
  return fmt::format(R"(# Every method on ifsfit's suite ({}), at an equal budget of evaluations.
[study]
targets = ["[0-9][0-9]-*.png"]
seeds = 20

[run]
evaluations = 50000

[local]
search = "none"  # it would spend beyond the budget

[cuckoo]
schedule = 400  # iterations of about 125 evaluations

[l-shade]
schedule = 50000

# The solver finds the number of maps itself, and works at full size.
[[sweep]]
"run.method" = "collage"

[[sweep]]
"run.method" = ["ga-pso", "cuckoo", "bat", "binary-ga", "random-search", "cma-es", "l-shade"]
"run.true_maps" = true
"run.mesh" = 80
)",
                     seed == 0 ? "the fixed set" : fmt::format("drawn with seed {}", seed));
}

}  // namespace ifsfit
