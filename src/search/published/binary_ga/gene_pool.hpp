#pragma once

#include <array>
#include <bitset>
#include <vector>

#include "ifsfit/search/code_space.hpp"

namespace ifsfit {

/// The defaults are those of the settings.
struct PoolOptions {
  int bits = 10;
  int stock = 4096;
  double slack = 0.03;          ///< How far an extreme point may land outside, in longer sides.
  double overlap = 0.25;        ///< The share of the copies' cells that may be covered already.
  double area_tolerance = 0.3;  ///< How far the determinants' sum may lie from 1.
  bool covers_figure = true;    ///< If not, a code is for one piece, and its area is not tested.
};

/// Codes that loosely obey the collage theorem: each map contracts and keeps the figure's eight
/// extreme points within its octagon, the copies overlap little, and their areas sum to about 1.
/// A stock of such maps is found once, and codes are put together from it on demand. Thread-safe.
class GenePool {
 public:
  /// The stock follows from run.seed.
  GenePool(const Problem& problem, const PoolOptions& options);

  /// A code that passes the tests or, if none turns up, the one that failed them least. Its maps
  /// always contract, and a chromosome holds its genes exactly.
  Genes draw(int maps, Random& random) const;

  bool passes(const Genes& genes) const;

 private:
  /// Copies are compared on a grid this coarse.
  static constexpr int kSide = 32;
  using Footprint = std::bitset<std::size_t{kSide} * kSide>;

  struct Copy {
    Genes genes;
    double area = 0;
    Footprint footprint;
  };

  void find_extremes(const Mesh& mesh);
  Genes scan_for_map(Random& random) const;
  Affine to_affine(std::span<const double> genes) const;
  /// How far the furthest extreme point lands beyond the octagon's side `side`, with its slack.
  double overshoot(const Affine& map, std::size_t side) const;
  bool is_vital(const Affine& map) const;
  Copy to_copy(std::span<const double> genes) const;
  std::vector<const Copy*> assemble(int maps, Random& random) const;
  /// 0 if the copies pass the tests of area and overlap.
  double violation(const std::vector<const Copy*>& copies) const;

  PoolOptions options_;
  CodeSpace space_;
  std::array<Point, 8> extremes_;
  std::vector<Point> coarse_figure_;
  std::vector<Copy> stock_;  // by area
};

}  // namespace ifsfit
