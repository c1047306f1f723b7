#pragma once

#include <vector>

#include "ifsfit/search/code_space.hpp"

namespace ifsfit {

/// Lets particles with different numbers of maps attract each other. Every particle has the same
/// slots, of six coefficients each, followed by one switch a slot. A slot whose switch is positive
/// is a map of the code. Switches fly like any other coordinate, so the swarm finds their number.
class Slots {
 public:
  /// At least `least` of the `count` slots are in use.
  Slots(const CodeSpace& space, int least, int count);

  int count() const { return count_; }
  std::size_t dimension() const { return 7 * static_cast<std::size_t>(count_); }

  /// The number of slots in use is uniform.
  Genes random_position(Random& random) const;
  /// The same slots in use, with coefficients within `radius`. How firmly a slot is on or off is
  /// drawn afresh, so that a swarm that starts here can still change their number.
  Genes near(const Genes& position, double radius, Random& random) const;
  void repair(Genes& position) const;

  bool in_use(const Genes& position, int slot) const { return position[6 * count_ + slot] > 0; }
  std::vector<bool> used_by(const Genes& position) const;
  /// The code's maps in the first slots, and unused random ones in the rest. Empty if they are too
  /// few or too many.
  Genes encode(const Code& code, Random& random) const;
  /// `colors` has one colour a slot.
  void decode(const Genes& position, std::span<const Color> colors, Code& code) const;

 private:
  CodeSpace space_;
  int least_;
  int count_;
};

}  // namespace ifsfit
