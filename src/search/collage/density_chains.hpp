#pragma once

#include "search/collage/density_scene.hpp"
#include "search/collage/likelihood/density_polisher.hpp"
#include "search/collage/spectrum/spectral_search.hpp"

namespace ifsfit::collage {

/// Ways to find a promising code for a density. A chain mutates a code again and again, and keeps
/// each mutant that is better.
class DensityChains {
 public:
  /// `best` is the island's, and lends its exposure to new codes.
  DensityChains(const DensityScene& scene, IslandContext& island, DensityPolisher& polisher,
                const DensitySolution& best)
      : scene_(scene), island_(island), random_(island.random), polisher_(polisher), best_(best) {}

  /// A chain that is judged by the spectrum. It is the fastest, but saturation and cut edges break
  /// its equation. `start` may be empty.
  DensityModel by_spectrum(const SpectralBounds& bounds, Ifs<Standardized> start);
  /// A chain that is judged by coarse drawings. The spectrum guides this share of its mutations.
  DensityModel by_drawings(const SpectralBounds& bounds, Ifs<Standardized> start,
                           double guided_share);
  /// The best code with one small map added or exchanged, where it draws too little.
  std::optional<DensityModel> patched(const SpectralBounds& bounds);

  /// The exposure that a new code starts with.
  Exposure exposure() const;
  /// Whether a model has the best one's maps, to within what a polish would undo.
  bool repeats_best(const DensityModel& model) const;

 private:
  const Spectrum& spectrum() const;
  DensityModel model_of(Ifs<Standardized> code, const SpectralBounds& bounds) const;
  DensityModel guided_mutant(const SpectralBounds& bounds, const Mutation& mutation);
  DensityModel drawn_mutant(const SpectralBounds& bounds, const Mutation& mutation,
                            std::size_t resolution);

  const DensityScene& scene_;
  IslandContext& island_;
  Random& random_;
  DensityPolisher& polisher_;
  const DensitySolution& best_;
};

}  // namespace ifsfit::collage
