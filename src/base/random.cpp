#include "ifsfit/base/random.hpp"

#include <cmath>

#include "ifsfit/base/portable_math.hpp"

namespace ifsfit {
namespace {

std::uint64_t split_mix(std::uint64_t& state) {
  std::uint64_t word = state += 0x9e3779b97f4a7c15;
  word = (word ^ (word >> 30)) * 0xbf58476d1ce4e5b9;
  word = (word ^ (word >> 27)) * 0x94d049bb133111eb;
  return word ^ (word >> 31);
}

}  // namespace

Random::Random(std::uint64_t seed, std::uint64_t stream) {
  std::uint64_t state = split_mix(seed) ^ stream;
  state = split_mix(state);
  s0_ = split_mix(state);
  s1_ = split_mix(state);
  s2_ = split_mix(state);
  s3_ = split_mix(state);
}

double Random::normal() {
  // Marsaglia's polar method; the second value is dropped so that the stream has no spare state.
  while (true) {
    const double u = uniform(-1, 1);
    const double v = uniform(-1, 1);
    const double square = u * u + v * v;
    if (square > 0 && square < 1) return u * std::sqrt(-2 * portable::log(square) / square);
  }
}

}  // namespace ifsfit
