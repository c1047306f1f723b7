#include "search/published/binary_ga/chromosome.hpp"

#include <algorithm>
#include <cmath>

namespace ifsfit {

Chromosome::Chromosome(const Genes& genes, int bits) : bits_(bits) {
  string_.reserve(genes.size() * bits);
  for (const double gene : genes) {
    string_.push_back(std::signbit(gene) ? 1 : 0);
    const long magnitude = std::lround(std::min(std::abs(gene), 1.0) * largest_magnitude());
    for (int bit = bits - 2; bit >= 0; --bit) string_.push_back(magnitude >> bit & 1);
  }
}

Genes Chromosome::genes() const {
  Genes genes;
  for (std::size_t at = 0; at < string_.size(); at += bits_) {
    int magnitude = 0;
    for (int bit = 1; bit < bits_; ++bit) magnitude = 2 * magnitude + string_[at + bit];
    genes.push_back((string_[at] == 0 ? 1.0 : -1.0) * magnitude / largest_magnitude());
  }
  return genes;
}

void Chromosome::cross(Chromosome& other, std::size_t first, std::size_t end) {
  for (std::size_t at = first; at < end; ++at) std::swap(string_[at], other.string_[at]);
}

void Chromosome::mutate(double probability, Random& random) {
  for (std::uint8_t& bit : string_) {
    if (random.chance(probability)) bit ^= 1;
  }
}

}  // namespace ifsfit
