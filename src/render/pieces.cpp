#include "render/pieces.hpp"

#include <algorithm>
#include <cmath>

#include "ifs/framing.hpp"
#include "ifsfit/base/random.hpp"

namespace ifsfit {
namespace {

/// Pieces are split until they fit a cell of a grid with so many along the longer side.
constexpr int kCells = 48;
/// Where copies overlap their number grows without end, and some stand in for the rest.
constexpr std::size_t kMostPieces = 60'000;
/// Ends the splitting for codes that hardly contract.
constexpr std::int64_t kMostSteps = 60'000'000;

class Splitter {
 public:
  Splitter(const Code& code, Size size) : code_(code), size_(size) {
    constexpr double kPieceReach = 0.55;  // a little over half, for tips that the sample missed
    const Bounds bounds = bounds_of(code, sample_attractor(code));
    hull_ = {kPieceReach * bounds.width(),
             0,
             0,
             kPieceReach * bounds.height(),
             bounds.centre().x,
             bounds.centre().y};
  }

  std::vector<Map> split(const Affine& view) {
    std::vector<Map> done, open, next;
    const auto add = [&](const Affine& affine, Color color) {
      const Affine shape = affine * hull_;
      if (!shows(shape)) return;
      std::vector<Map>& pieces = 2 * shape.contractivity() > cell_side() ? next : done;
      pieces.push_back({affine, 0, color});
      if (pieces.size() > 2 * kMostPieces) thin_out(pieces);
    };
    for (const Map& map : code_.maps) {
      if (map.probability > 0) add(view * map.affine, map.color);
    }
    for (std::int64_t steps = 0; !next.empty() && steps < kMostSteps;) {
      if (next.size() > kMostPieces) thin_out(next);
      open.swap(next);
      next.clear();
      for (const Map& piece : open) {
        for (const Map& map : code_.maps) {
          if (map.probability > 0) add(piece.affine * map.affine, piece.color);
        }
      }
      steps += std::ssize(open) * std::ssize(code_.maps);
    }
    done.insert(done.end(), next.begin(), next.end());
    weigh(done);
    return done;
  }

 private:
  static constexpr std::size_t kGroups = 2 * (kCells + 2) * (kCells + 2);

  double cell_side() const { return std::max(1.0, 1.0 * size_.longer_side() / kCells); }

  /// Whether the image of the square [-1, 1]^2 meets the picture: no axis separates them.
  bool shows(const Affine& shape) const {
    const double half_width = size_.width / 2.0, half_height = size_.height / 2.0;
    const auto overlap_along = [&](double x, double y) {
      return std::abs(x * (shape.e - half_width) + y * (shape.f - half_height)) <=
             std::abs(x * shape.a + y * shape.c) + std::abs(x * shape.b + y * shape.d) +
                 std::abs(x) * half_width + std::abs(y) * half_height;
    };
    return overlap_along(1, 0) && overlap_along(0, 1) && overlap_along(-shape.c, shape.a) &&
           overlap_along(-shape.d, shape.b);
  }

  /// The cell of a piece's centre. Flat pieces, as of a stem, are many, and go apart.
  std::size_t group_of(const Map& piece) const {
    const Affine shape = piece.affine * hull_;
    const auto cell = [&](double pixel) {
      return static_cast<std::size_t>(std::clamp(pixel / cell_side() + 1, 0.0, kCells + 1.0));
    };
    const bool flat = std::abs(shape.determinant()) < shape.contractivity();
    return (cell(shape.f) * (kCells + 2) + cell(shape.e)) * 2 + flat;
  }

  /// Drops pieces at random from the most crowded groups.
  void thin_out(std::vector<Map>& pieces) {
    std::vector<std::size_t> counts(kGroups);
    for (const Map& piece : pieces) ++counts[group_of(piece)];
    const auto kept = [&](std::size_t quota) {
      std::size_t sum = 0;
      for (const std::size_t count : counts) sum += std::min(count, quota);
      return sum;
    };
    std::size_t quota = kMostPieces;
    while (kept(quota) > kMostPieces) quota = quota * 3 / 4;
    std::erase_if(pieces, [&](const Map& piece) {
      return random_.uniform() * static_cast<double>(counts[group_of(piece)]) >=
             static_cast<double>(quota);
    });
  }

  /// Each group gets points for the pixels that its pieces cover, up to those of its cell.
  void weigh(std::vector<Map>& pieces) const {
    std::vector<double> covered(kGroups);
    for (Map& piece : pieces) {
      const Affine shape = piece.affine * hull_;
      piece.probability = 4 * std::abs(shape.determinant()) + 2 * shape.contractivity() + 1;
      covered[group_of(piece)] += piece.probability;
    }
    for (Map& piece : pieces) {
      piece.probability *= std::min(1.0, cell_side() * cell_side() / covered[group_of(piece)]);
    }
  }

  const Code& code_;
  Size size_;
  Affine hull_;  ///< From the square [-1, 1]^2 to a box around the attractor.
  Random random_{0};
};

}  // namespace

Code pieces_in_view(const Code& code, const Affine& view, Size size) {
  return {.maps = Splitter(code, size).split(view)};
}

}  // namespace ifsfit
