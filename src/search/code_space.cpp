#include "ifsfit/search/code_space.hpp"

#include <algorithm>
#include <cmath>

#include "ifsfit/base/error.hpp"

namespace ifsfit {
namespace {

constexpr double kLeastProbability = 0.001;

Affine linear_part(const double* genes) { return {genes[0], genes[1], genes[2], genes[3], 0, 0}; }

}  // namespace

CodeSpace::CodeSpace(Size canvas, Color background, Probabilities probabilities)
    : canvas_(canvas),
      background_(background),
      probabilities_(probabilities),
      center_{0.5 * canvas.width / canvas.longer_side(),
              0.5 * canvas.height / canvas.longer_side()} {}

Genes CodeSpace::random_genes(std::size_t maps, Random& random) const {
  Genes genes(maps * genes_per_map());
  for (std::size_t at = 0; at < genes.size(); at += genes_per_map()) {
    do {
      for (int i = 0; i < 6; ++i) genes[at + i] = random.uniform(-1, 1);
    } while (linear_part(&genes[at]).contractivity() > kMostContractivity);
    if (genes_per_map() == 7) genes[at + 6] = random.uniform(kLeastProbability, 1);
  }
  return genes;
}

void CodeSpace::require_whole_maps(std::size_t genes) const {
  if (genes % genes_per_map() == 0) return;
  throw InputError("a map has " + std::to_string(genes_per_map()) + " genes, but there are " +
                   std::to_string(genes) + " in all");
}

void CodeSpace::repair(std::span<double> genes) const {
  require_whole_maps(genes.size());
  for (double& gene : genes) gene = std::clamp(gene, -1.0, 1.0);
  for (std::size_t at = 0; at < genes.size(); at += genes_per_map()) {
    const double contractivity = linear_part(&genes[at]).contractivity();
    if (contractivity > kMostContractivity) {
      for (int i = 0; i < 4; ++i) genes[at + i] *= kMostContractivity / contractivity;
    }
    if (genes_per_map() == 7) genes[at + 6] = std::max(genes[at + 6], kLeastProbability);
  }
}

Genes CodeSpace::encode(const Code& code) const {
  double sum = 0;
  for (const Map& map : code.maps) sum += map.probability;
  Genes genes;
  for (const Map& map : code.maps) {
    const Affine& w = map.affine;
    const Point image = w(center_);
    genes.insert(genes.end(),
                 {w.a, w.b, w.c, w.d, 2 * (image.x - center_.x), 2 * (image.y - center_.y)});
    if (genes_per_map() == 7) genes.push_back(map.probability / sum);
  }
  return genes;
}

void CodeSpace::decode(std::span<const double> genes, Code& code) const {
  require_whole_maps(genes.size());
  code.canvas = canvas_;
  code.background = background_;
  code.maps.resize(genes.size() / genes_per_map());
  double sum = 0;
  const double* from = genes.data();
  for (Map& map : code.maps) {
    map.affine = linear_part(from);
    const Point image = map.affine(center_);
    map.affine.e = center_.x + from[4] / 2 - image.x;
    map.affine.f = center_.y + from[5] / 2 - image.y;
    if (genes_per_map() == 7) sum += map.probability = from[6];
    from += genes_per_map();
  }
  if (probabilities_ == Probabilities::kByArea) weigh_by_area(code);
  if (probabilities_ == Probabilities::kSearched) {
    for (Map& map : code.maps) map.probability /= sum;
  }
}

Genes moved(Genes from, const Genes& direction, double times) {
  for (std::size_t i = 0; i < from.size(); ++i) from[i] += times * direction[i];
  return from;
}

double spread(const std::vector<std::span<const double>>& population) {
  const auto members = static_cast<double>(population.size());
  Genes mean(population.front().size());
  for (const auto& genes : population) {
    for (std::size_t i = 0; i < mean.size(); ++i) mean[i] += genes[i];
  }
  for (double& sum : mean) sum /= members;
  double squares = 0;
  for (const auto& genes : population) {
    for (std::size_t i = 0; i < mean.size(); ++i)
      squares += (genes[i] - mean[i]) * (genes[i] - mean[i]);
  }
  return std::sqrt(squares / members / static_cast<double>(mean.size()));
}

}  // namespace ifsfit
