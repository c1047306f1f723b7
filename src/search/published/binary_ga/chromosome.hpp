#pragma once

#include <cstdint>
#include <vector>

#include "ifsfit/search/code_space.hpp"

namespace ifsfit {

/// Coefficients in [-1, 1] as a string of bits: for each its sign, then its magnitude, high bit
/// first. Decoding and encoding again gives the same bits, a negative zero's included.
class Chromosome {
 public:
  /// Rounds each gene to the nearest value that `bits` bits can hold.
  Chromosome(const Genes& genes, int bits);

  Genes genes() const;
  std::size_t length() const { return string_.size(); }

  /// Exchanges the bits from `first` up to, but without, `end`.
  void cross(Chromosome& other, std::size_t first, std::size_t end);
  /// Flips each bit with this probability.
  void mutate(double probability, Random& random);

 private:
  double largest_magnitude() const { return (1 << (bits_ - 1)) - 1; }

  int bits_;
  std::vector<std::uint8_t> string_;
};

}  // namespace ifsfit
