#pragma once

#include <array>
#include <optional>

#include "image/plane.hpp"

namespace ifsfit::restoration {

using Levels = std::array<float, 3>;

/// The colour that the paper has at each place, with or without ink on it: one for each square
/// block, and linear between their centres.
class PaperModel {
 public:
  /// A first estimate, from the outermost blocks inwards. Nothing if the paper is even in
  /// brightness and, `by_color`, in colour.
  static std::optional<PaperModel> of_uneven_paper(const Picture& picture, bool by_color);

  Levels at(int x, int y) const;
  /// The paper where it is well lit.
  Color reference() const;
  /// Estimates it anew from the pixels that `ink` leaves clear.
  void refit(const Picture& picture, const Plane& ink);
  /// The outermost blocks that hold nothing but paper.
  const std::vector<Box>& clean() const { return clean_; }

 private:
  explicit PaperModel(Size size);
  Box box_of(int column, int row) const;
  /// Keeps the blocks with a weight, and continues them smoothly into the others.
  void fill_in(const std::vector<float>& weights);

  Size size_;
  int side_;
  Size blocks_;
  std::vector<Levels> levels_;
  std::vector<Box> clean_;
};

}  // namespace ifsfit::restoration
