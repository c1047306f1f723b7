#include "search/published/ga_pso/color_ga.hpp"

#include <algorithm>

namespace ifsfit {
namespace {

struct Individual {
  std::vector<Color> colors;
  double cost = 0;
};

std::uint8_t& gene(Individual& individual, std::size_t index) {
  Color& color = individual.colors[index / 3];
  return index % 3 == 0 ? color.red : index % 3 == 1 ? color.green : color.blue;
}

void cross_at_two_points(Individual& one, Individual& other, Random& random) {
  const std::size_t cuts = 3 * one.colors.size() + 1;
  const std::size_t cut = random.below(cuts);
  const std::size_t other_cut = random.below(cuts);
  for (std::size_t i = std::min(cut, other_cut); i < std::max(cut, other_cut); ++i) {
    std::swap(gene(one, i), gene(other, i));
  }
}

void mutate(Individual& individual, int step, Random& random) {
  std::uint8_t& mutated = gene(individual, random.below(3 * individual.colors.size()));
  mutated = std::clamp(mutated + (random.chance(0.5) ? step : -step), 0, 255);
}

void breed(std::span<const Individual> parents, std::span<Individual> offspring,
           const ColorGaOptions& options, Random& random) {
  std::vector<double> wheel;
  wheel.reserve(parents.size());
  double sum = 0;
  for (const Individual& parent : parents) wheel.push_back(sum += 1 - parent.cost);
  for (Individual& child : offspring) {
    const auto slot = std::upper_bound(wheel.begin(), wheel.end() - 1, random.uniform(0, sum));
    child.colors = parents[slot - wheel.begin()].colors;
  }
  for (std::size_t i = 0; i + 1 < offspring.size(); i += 2) {
    if (random.chance(options.crossover))
      cross_at_two_points(offspring[i], offspring[i + 1], random);
  }
  for (Individual& child : offspring) {
    if (random.chance(options.mutation)) mutate(child, options.mutation_step, random);
  }
}

}  // namespace

Color random_color(Random& random) {
  const std::uint64_t bits = random.bits();
  return {static_cast<std::uint8_t>(bits >> 56), static_cast<std::uint8_t>(bits >> 48),
          static_cast<std::uint8_t>(bits >> 40)};
}

std::vector<Color> evolve_colors(const std::vector<Color>& incumbent, const ColorCost& cost,
                                 const ColorGaOptions& options, Random& random) {
  // Parents fill the first half and offspring the second, so sorting keeps the best of both.
  std::vector<Individual> all(2 * static_cast<std::size_t>(options.population), {incumbent});
  const std::span parents = std::span(all).first(options.population);
  const std::span offspring = std::span(all).last(options.population);
  for (Individual& parent : parents.subspan(1)) {
    for (Color& color : parent.colors) color = random_color(random);
  }
  for (Individual& parent : parents) parent.cost = cost(parent.colors);
  std::ranges::stable_sort(parents, {}, &Individual::cost);

  for (int idle = 0; idle < options.patience;) {
    const double before = all.front().cost;
    breed(parents, offspring, options, random);
    for (Individual& child : offspring) child.cost = cost(child.colors);
    std::ranges::stable_sort(all, {}, &Individual::cost);
    idle = all.front().cost < before ? 0 : idle + 1;
  }
  return all.front().colors;
}

}  // namespace ifsfit
