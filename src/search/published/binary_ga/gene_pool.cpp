#include "search/published/binary_ga/gene_pool.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "search/published/binary_ga/chromosome.hpp"

namespace ifsfit {
namespace {

/// Apart from the streams of the islands and of the local search.
constexpr std::uint64_t kPoolStream = std::uint64_t{2} << 32;

constexpr double kSlant = std::numbers::sqrt2 / 2;
/// The outward normals of the octagon's sides.
constexpr std::array<Point, 8> kNormals{{{1, 0},
                                         {kSlant, kSlant},
                                         {0, 1},
                                         {-kSlant, kSlant},
                                         {-1, 0},
                                         {-kSlant, -kSlant},
                                         {0, -1},
                                         {kSlant, -kSlant}}};
enum Side { kRight = 0, kTop = 2, kLeft = 4, kBottom = 6 };

double dot(Point one, Point other) { return one.x * other.x + one.y * other.y; }

std::vector<Point> active_centers(const Mesh& mesh) {
  std::vector<Point> centers;
  for (int row = 0; row < mesh.size.height; ++row) {
    for (int column = 0; column < mesh.size.width; ++column) {
      if (mesh.label(column, row) == 0) continue;
      centers.push_back({(column + 0.5) / mesh.scale, (row + 0.5) / mesh.scale});
    }
  }
  return centers;
}

}  // namespace

GenePool::GenePool(const Problem& problem, const PoolOptions& options)
    : options_(options),
      space_(problem.target, Probabilities::kKept),
      coarse_figure_(active_centers(make_mesh(problem.target, kSide))) {
  find_extremes(problem.mesh);
  Random random(problem.settings.integer("run.seed"), kPoolStream);
  while (std::ssize(stock_) < options.stock) stock_.push_back(to_copy(scan_for_map(random)));
  std::ranges::stable_sort(stock_, {}, &Copy::area);
}

void GenePool::find_extremes(const Mesh& mesh) {
  const std::vector<Point> figure = active_centers(mesh);
  for (std::size_t side = 0; side < kNormals.size(); ++side) {
    extremes_[side] =
        std::ranges::max(figure, {}, [&](Point point) { return dot(point, kNormals[side]); });
  }
}

Genes GenePool::scan_for_map(Random& random) const {
  // A thin figure has few vital maps, and few bits may leave it none.
  constexpr int kMostTries = 2000;
  for (int tries = 0; tries < kMostTries; ++tries) {
    Affine map;
    for (double* entry : {&map.a, &map.b, &map.c, &map.d}) *entry = random.uniform(-1, 1);
    if (map.contractivity() > kMostContractivity) continue;
    // Only shifts that keep the copy within the bounding box are worth drawing.
    const Point least{overshoot(map, kLeft), overshoot(map, kBottom)};
    const Point most{-overshoot(map, kRight), -overshoot(map, kTop)};
    if (least.x > most.x || least.y > most.y) continue;
    map.e = random.uniform(least.x, most.x);
    map.f = random.uniform(least.y, most.y);
    if (!is_vital(map)) continue;
    Genes genes = Chromosome(space_.encode({.maps = {{map}}}), options_.bits).genes();
    if (is_vital(to_affine(genes))) return genes;
  }
  const Point anchor = extremes_[random.below(extremes_.size())];
  const Affine constant{0, 0, 0, 0, anchor.x, anchor.y};
  return Chromosome(space_.encode({.maps = {{constant}}}), options_.bits).genes();
}

Affine GenePool::to_affine(std::span<const double> genes) const {
  thread_local Code code;
  space_.decode(genes, code);
  return code.maps.front().affine;
}

double GenePool::overshoot(const Affine& map, std::size_t side) const {
  double furthest = -std::numeric_limits<double>::infinity();
  for (const Point extreme : extremes_) {
    furthest = std::max(furthest, dot(map(extreme), kNormals[side]));
  }
  return furthest - dot(extremes_[side], kNormals[side]) - options_.slack;
}

bool GenePool::is_vital(const Affine& map) const {
  for (std::size_t side = 0; side < kNormals.size(); ++side) {
    if (overshoot(map, side) > 0) return false;
  }
  return map.contractivity() <= kMostContractivity;
}

GenePool::Copy GenePool::to_copy(std::span<const double> genes) const {
  const Affine map = to_affine(genes);
  Copy copy{{genes.begin(), genes.end()}, std::abs(map.determinant())};
  const auto cell_of = [](double coordinate) {
    return static_cast<std::size_t>(std::clamp(coordinate * kSide, 0.0, kSide - 1.0));
  };
  for (const Point point : coarse_figure_) {
    const Point image = map(point);
    copy.footprint[cell_of(image.y) * kSide + cell_of(image.x)] = true;
  }
  return copy;
}

/// Cuts an area of about 1 at random, and finds for each piece a copy that overlaps little.
std::vector<const GenePool::Copy*> GenePool::assemble(int maps, Random& random) const {
  constexpr int kMostTries = 16;
  const double area = 1 + random.uniform(-options_.area_tolerance, options_.area_tolerance);
  std::vector<double> cuts{0, area};
  while (std::ssize(cuts) <= maps) cuts.push_back(random.uniform(0, area));
  std::ranges::sort(cuts);

  const std::ptrdiff_t choice = std::min<std::ptrdiff_t>(64, std::ssize(stock_));
  std::vector<const Copy*> copies;
  Footprint covered;
  for (int m = 0; m < maps; ++m) {
    const auto near = std::ranges::lower_bound(stock_, cuts[m + 1] - cuts[m], {}, &Copy::area);
    const auto first = std::clamp<std::ptrdiff_t>(near - stock_.begin() - choice / 2, 0,
                                                  std::ssize(stock_) - choice);
    const Copy* chosen = &stock_[first];
    double least = std::numeric_limits<double>::infinity();
    for (int tries = 0; tries < kMostTries && least > options_.overlap; ++tries) {
      const Copy& copy = stock_[first + random.below(choice)];
      const double overlap = static_cast<double>((copy.footprint & covered).count()) /
                             static_cast<double>(copy.footprint.count());
      if (overlap >= least) continue;
      least = overlap;
      chosen = &copy;
    }
    covered |= chosen->footprint;
    copies.push_back(chosen);
  }
  return copies;
}

double GenePool::violation(const std::vector<const Copy*>& copies) const {
  double area = 0;
  std::size_t cells = 0;
  Footprint covered;
  for (const Copy* copy : copies) {
    area += copy->area;
    cells += copy->footprint.count();
    covered |= copy->footprint;
  }
  const double overlap = 1 - static_cast<double>(covered.count()) / static_cast<double>(cells);
  return std::max(0.0, std::abs(area - 1) - options_.area_tolerance) +
         std::max(0.0, overlap - options_.overlap);
}

Genes GenePool::draw(int maps, Random& random) const {
  constexpr int kMostTries = 32;
  if (!options_.covers_figure) return stock_[random.below(stock_.size())].genes;
  std::vector<const Copy*> chosen;
  double least = std::numeric_limits<double>::infinity();
  for (int tries = 0; tries < kMostTries && least > 0; ++tries) {
    std::vector<const Copy*> copies = assemble(maps, random);
    const double failure = violation(copies);
    if (failure >= least) continue;
    least = failure;
    chosen = std::move(copies);
  }
  Genes genes;
  for (const Copy* copy : chosen) genes.insert(genes.end(), copy->genes.begin(), copy->genes.end());
  return genes;
}

bool GenePool::passes(const Genes& genes) const {
  std::vector<Copy> copies;
  for (std::size_t at = 0; at < genes.size(); at += space_.genes_per_map()) {
    const auto map = std::span(genes).subspan(at, space_.genes_per_map());
    if (!is_vital(to_affine(map))) return false;
    copies.push_back(to_copy(map));
  }
  std::vector<const Copy*> all(copies.size());
  std::ranges::transform(copies, all.begin(), [](const Copy& copy) { return &copy; });
  return !options_.covers_figure || violation(all) == 0;
}

}  // namespace ifsfit
