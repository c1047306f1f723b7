#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "ifsfit/base/settings.hpp"
#include "ifsfit/image/target.hpp"

namespace ifsfit {

/// How a drawn code compares with a target, in cells of a mesh.
struct Metrics {
  std::int64_t maps = 0;
  std::int64_t cells = 0;         ///< Of the mesh.
  std::int64_t active = 0;        ///< Of the target.
  std::int64_t drawn = 0;         ///< Those outside the picture included.
  std::int64_t intersection = 0;  ///< Both active and drawn.
  double color_error = 0;         ///< From 0 to 1: see docs/results.md.

  std::int64_t union_size() const { return active + drawn - intersection; }
  std::int64_t mismatches() const { return union_size() - intersection; }
  double mismatch_ratio() const { return ratio(mismatches(), active); }
  double intersection_over_union() const { return ratio(intersection, union_size()); }
  double intersection_over_input() const { return ratio(intersection, active); }
  double hamming() const { return ratio(mismatches(), cells); }
  /// The Hamming error of a picture with nothing drawn.
  double blank_hamming() const { return ratio(active, cells); }

  bool operator==(const Metrics&) const = default;
  void transfer(Archive& archive) {
    archive(maps, cells, active, drawn, intersection, color_error);
  }

 private:
  static double ratio(std::int64_t part, std::int64_t whole) {
    return static_cast<double>(part) / static_cast<double>(whole);
  }
};

struct NamedValue {
  std::string name;
  SettingValue value;
};

/// The metrics under their names in results.h5, in a fixed order.
std::vector<NamedValue> named_values(const Metrics& metrics);

/// Draws the attractor with `points` points, or with 25 for every 9 cells if that is 0, and
/// compares it. The same arguments give the same bits on any processor. Thread-safe.
/// Throws InputError for a code without maps or probabilities.
Metrics measure(const Code& code, const Mesh& mesh, std::int64_t points = 0);

}  // namespace ifsfit
