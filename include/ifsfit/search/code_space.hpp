#pragma once

#include <span>
#include <vector>

#include "ifsfit/search/method.hpp"

namespace ifsfit {

using Genes = std::vector<double>;

/// What a search allows a map: nearer to 1, an attractor takes too long to draw.
inline constexpr double kMostContractivity = 0.99;

/// Codes as vectors for numerical searches. A map is a, b, c, d, e, f in a frame that is centred on
/// the picture and runs from -1 to 1 along its longer side, then its probability if those are
/// searched. Coefficients lie in [-1, 1].
class CodeSpace {
 public:
  CodeSpace(Size canvas, Color background, Probabilities probabilities);
  CodeSpace(const Target& target, Probabilities probabilities)
      : CodeSpace(target.picture.size, target.background, probabilities) {}

  std::size_t genes_per_map() const { return probabilities_ == Probabilities::kSearched ? 7 : 6; }

  /// Uniform among the contractive maps.
  Genes random_genes(std::size_t maps, Random& random) const;
  /// Moves genes back into their range, and scales down maps that do not contract.
  void repair(std::span<double> genes) const;

  Genes encode(const Code& code) const;
  /// Overwrites `code`, but keeps the colours, and kept probabilities, of the maps it has.
  void decode(std::span<const double> genes, Code& code) const;

 private:
  void require_whole_maps(std::size_t genes) const;

  Size canvas_;
  Color background_;
  Probabilities probabilities_;
  Point center_;
};

/// `from` + `times` * `direction`.
Genes moved(Genes from, const Genes& direction, double times);

/// The root-mean-square deviation of the genes from their means.
double spread(const std::vector<std::span<const double>>& population);

}  // namespace ifsfit
