#include "search/pieces/piece_error.hpp"

#include <cmath>
#include <limits>

#include "ifsfit/search/code_space.hpp"

namespace ifsfit {
namespace {

Affine as_affine(const MapGenes& genes) {
  return {genes[0], genes[1], genes[2], genes[3], genes[4], genes[5]};
}

/// The mean of softness / (softness + distance) over the images of a sample of `from`'s cells.
/// `map` leads from its frame to that of `to`.
double share_that_hits(const Region& from, const Affine& map, const Region& to, Scrutiny scrutiny) {
  const int samples = std::min(scrutiny.cells, from.count);
  const float sum = kernels::sum_of_hits(from.cells, samples, to_floats(to.frame * map),
                                         to.distances, static_cast<float>(scrutiny.softness));
  return static_cast<double>(sum) / samples;
}

}  // namespace

Region::Region(const Mesh& mesh, int label) {
  // Further out, a distance need not be exact: it only has to grow.
  constexpr int kMargin = 8;
  std::vector<Point> centers;
  Box box{mesh.size.width, mesh.size.height, 0, 0};
  for_each_pixel(Box::of(mesh.size), [&](int column, int row) {
    const int own = mesh.label(column, row);
    if (own == 0 || (label != 0 && own != label)) return;
    centers.push_back({1.0 * column, 1.0 * row});
    box = box | Box{column, row, column + 1, row + 1};
  });
  box = box.grown(kMargin);
  const double cell = 1.0 / mesh.scale;
  const Affine from_cells{cell, 0, 0, cell, (box.left + 0.5) * cell, (box.top + 0.5) * cell};

  count = static_cast<int>(centers.size());
  Plane plane = Plane::filled(box.size(), 0);
  Point mean;
  for (Point& center : centers) {
    center = {center.x - box.left, center.y - box.top};
    plane(static_cast<int>(center.x), static_cast<int>(center.y)) = 1;
    mean = {mean.x + center.x / count, mean.y + center.y / count};
  }
  distances = kernels::DistanceQuads(DistanceMap(plane));

  Point variance{1.0 / 12, 1.0 / 12};  // that of a cell itself
  for (const auto [x, y] : centers) {
    variance.x += (x - mean.x) * (x - mean.x) / count;
    variance.y += (y - mean.y) * (y - mean.y) / count;
  }
  frame = {std::sqrt(variance.x), 0, 0, std::sqrt(variance.y), mean.x, mean.y};
  to_code = from_cells * frame;

  Random random(0);
  const Affine into_frame = frame.inverse();
  for (std::size_t at = 0; at < centers.size(); ++at) {
    std::swap(centers[at], centers[at + random.below(centers.size() - at)]);
    const Point point = into_frame(centers[at]);
    cells.x.push_back(static_cast<float>(point.x));
    cells.y.push_back(static_cast<float>(point.y));
  }
  const int padded = (count + kernels::kLanes - 1) / kernels::kLanes * kernels::kLanes;
  cells.x.resize(padded);
  cells.y.resize(padded);
}

PieceError::PieceError(std::shared_ptr<const Region> figure, Region piece, Color color)
    : figure_(std::move(figure)),
      piece_(std::move(piece)),
      color_(color),
      into_figure_(figure_->to_code.inverse()),
      into_piece_(piece_.to_code.inverse()) {}

/// With p the share of the copy that lies in the piece, and r the share of the piece that lies in
/// the copy, IoU = 1 / (1 / p + 1 / r - 1). A cell lies in the copy if the inverse map takes it
/// into the figure, so nothing is drawn.
double PieceError::operator()(const MapGenes& genes, Scrutiny scrutiny, double bar) const {
  // Between the frames, even a stem's map has a determinant near 1. This one has no inverse.
  constexpr double kFlat = 1e-6;
  const Affine map = as_affine(genes);
  const Affine in_code = to_map(genes);
  if (in_code.contractivity() > kMostContractivity) return 1 + in_code.contractivity();
  if (std::abs(map.determinant()) < kFlat) return 1;
  const double of_copy = share_that_hits(*figure_, map, piece_, scrutiny);
  if (1 - of_copy > bar) return std::numeric_limits<double>::infinity();
  // The inverse map magnifies a miss, and the softness must grow with it.
  scrutiny.softness /= std::sqrt(std::abs(in_code.determinant()));
  const double of_piece = share_that_hits(piece_, map.inverse(), *figure_, scrutiny);
  return 1 - 1 / (1 / of_copy + 1 / of_piece - 1);
}

Affine PieceError::to_map(const MapGenes& genes) const {
  return piece_.to_code * as_affine(genes) * into_figure_;
}

MapGenes PieceError::to_genes(const Affine& map) const {
  const Affine w = into_piece_ * map * figure_->to_code;
  return {w.a, w.b, w.c, w.d, w.e, w.f};
}

std::vector<PieceError> piece_errors(const Mesh& mesh, int most) {
  const auto figure = std::make_shared<const Region>(mesh, 0);
  std::vector<PieceError> errors;
  for (int label = 1; label <= std::ssize(mesh.palette) && std::ssize(errors) < most; ++label) {
    if (std::ranges::find(mesh.labels, label) == mesh.labels.end()) continue;
    errors.emplace_back(figure, Region(mesh, label), mesh.palette[label - 1]);
  }
  return errors;
}

}  // namespace ifsfit
