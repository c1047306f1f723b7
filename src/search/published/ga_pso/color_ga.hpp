#pragma once

#include <functional>
#include <span>
#include <vector>

#include "ifsfit/base/random.hpp"
#include "ifsfit/ifs/code.hpp"

namespace ifsfit {

struct ColorGaOptions {
  int population = 0;
  double crossover = 0;  ///< The probability for a pair of parents.
  double mutation = 0;   ///< The probability for an offspring.
  int mutation_step = 0;
  int patience = 0;  ///< Generations without a gain before it stops.
};

/// From 0 to 1.
using ColorCost = std::function<double(std::span<const Color>)>;

/// One round of the genetic algorithm, from `incumbent` and otherwise random colours.
/// Returns the best colours found: the incumbent unless others are better.
std::vector<Color> evolve_colors(const std::vector<Color>& incumbent, const ColorCost& cost,
                                 const ColorGaOptions& options, Random& random);

Color random_color(Random& random);

}  // namespace ifsfit
