#include "search/collage/density_chains.hpp"

#include <algorithm>

#include "search/collage/tuning.hpp"

namespace ifsfit::collage {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// The factor on a mutant's cost within a chain.
double chain_charge(std::size_t maps) {
  return portable::pow(tuning::kChainMapCharge, static_cast<double>(maps));
}

}  // namespace

const Spectrum& DensityChains::spectrum() const {
  const bool saturates = best_.model.exposure.saturation > tuning::kClearSaturation;
  return saturates && scene_.spectrum_if_saturated ? *scene_.spectrum_if_saturated
                                                   : scene_.spectrum;
}

DensityModel DensityChains::model_of(Ifs<Standardized> code, const SpectralBounds& bounds) const {
  if (!bounds.free_weights) weigh_by_area(code);
  code.normalize();
  return {std::move(code), exposure(), !bounds.free_weights};
}

Exposure DensityChains::exposure() const {
  // A poor code finds a poor exposure, which would hold better ones back.
  const bool is_telling = best_.misfits.back() < tuning::kTellingMisfit;
  return is_telling ? best_.model.exposure : first_exposure(scene_.shades);
}

DensityModel DensityChains::guided_mutant(const SpectralBounds& bounds, const Mutation& mutation) {
  return model_of(try_mutation(spectrum(), bounds, mutation, random_, island_.evaluations).code,
                  bounds);
}

/// The best of a few guesses, as they are drawn before any polish.
DensityModel DensityChains::drawn_mutant(const SpectralBounds& bounds, const Mutation& mutation,
                                         std::size_t resolution) {
  const Ifs<Standardized> kept = weighted_like_areas(mutation.kept, bounds.free_weights);
  DensityModel chosen;
  double least = kInfinity;
  for (int i = 0; i < tuning::kDrawnGuesses; ++i) {
    Ifs<Standardized> code = kept;
    for (const DensityMap& map : guess_maps(spectrum(), mutation, bounds.most_area, random_)) {
      code.maps.push_back({map, area_weight(map)});
    }
    DensityModel guess = model_of(std::move(code), bounds);
    const double misfit = polisher_.fit(resolution, {.effort = tuning::kGuessEffort}, guess);
    if (i > 0 && !(misfit < least)) continue;
    least = misfit;
    chosen = std::move(guess);
  }
  return chosen;
}

DensityModel DensityChains::by_spectrum(const SpectralBounds& bounds, Ifs<Standardized> start) {
  SpectralFit now{std::move(start)};
  for (int round = 0, idle = 0; round < tuning::kMostSpectralRounds; ++round) {
    const Mutation mutation = choose_mutation(now.code, bounds.counts, random_);
    SpectralFit mutant = try_mutation(spectrum(), bounds, mutation, random_, island_.evaluations);
    mutant.cost *= chain_charge(mutant.code.maps.size());
    idle = mutant.cost < tuning::kChainProgress * now.cost ? 0 : idle + 1;
    if (round == 0 || mutant.cost < now.cost) now = std::move(mutant);
    if (idle >= tuning::kSpectralPatiencePerMap * std::ssize(now.code.maps)) break;
  }
  return model_of(std::move(now.code), bounds);
}

DensityModel DensityChains::by_drawings(const SpectralBounds& bounds, Ifs<Standardized> start,
                                        double guided_share) {
  DensityModel now{std::move(start)};
  double cost = kInfinity;
  for (int round = 0, idle = 0; round < tuning::kMostDrawnRounds && idle < tuning::kDrawnPatience;
       ++round) {
    const Mutation mutation = choose_mutation(now.code, bounds.counts, random_);
    const bool is_guided = now.maps() == 0 || random_.chance(guided_share);
    DensityModel mutant =
        is_guided ? guided_mutant(bounds, mutation) : drawn_mutant(bounds, mutation, 0);
    const DensityFitOptions options{is_guided ? tuning::kGuidedSteps : tuning::kUnguidedSteps,
                                    tuning::kChainEffort, tuning::kChainEffort};
    const double mutant_cost = polisher_.fit(0, options, mutant) * chain_charge(mutant.maps());
    idle = mutant_cost < tuning::kChainProgress * cost ? 0 : idle + 1;
    if (round > 0 && !(mutant_cost < cost)) continue;
    now = std::move(mutant);
    cost = mutant_cost;
  }
  return now;
}

std::optional<DensityModel> DensityChains::patched(const SpectralBounds& bounds) {
  const std::size_t at = polisher_.middle();
  Grid missing = compare(scene_.shades, scene_.resolutions[at], best_.model).residuals;
  // The fourth power picks the worst places out of the noise.
  for (float& r : missing.values) r = r < 0 ? r * r * r * r : 0;
  const auto gaps = sample_density(scene_.shades, missing, scene_.resolutions[at].cell_side());

  std::optional<DensityModel> chosen;
  double least = kInfinity;
  for (int round = 0; round < tuning::kPatchRounds; ++round) {
    Mutation mutation = choose_patch(best_.model.code, bounds.counts, random_);
    mutation.gaps = gaps;
    DensityModel mutant = random_.chance(tuning::kGuidedPatchShare)
                              ? guided_mutant(bounds, mutation)
                              : drawn_mutant(bounds, mutation, at);
    if (repeats_best(mutant)) continue;
    const double cost =
        polisher_.fit(at, {tuning::kPatchSteps, tuning::kChainEffort, tuning::kChainEffort},
                      mutant) *
        polisher_.charge_for(mutant);
    if (!(cost < least) || repeats_best(mutant)) continue;
    least = cost;
    chosen = std::move(mutant);
  }
  return chosen;
}

bool DensityChains::repeats_best(const DensityModel& model) const {
  return model.maps() == best_.maps() &&
         std::ranges::all_of(best_.model.code.maps, [&](const auto& known) {
           return std::ranges::any_of(model.code.maps, [&](const auto& map) {
             return distance_between(map.affine, known.affine) < tuning::kSameMap;
           });
         });
}

}  // namespace ifsfit::collage
