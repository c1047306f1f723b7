#include "search/published/ga_pso/cluster_error.hpp"

#include <cmath>

#include "ifsfit/search/code_space.hpp"

namespace ifsfit {
namespace {

Affine as_affine(const MapGenes& genes) {
  return {genes[0], genes[1], genes[2], genes[3], genes[4], genes[5]};
}

/// The mean of softness / (softness + distance) over the images of a sample of the cells.
double share_that_hits(const Cloud& cells, const Affine& map, const DistanceMap& distances,
                       Scrutiny scrutiny) {
  const kernels::FloatMap w = to_floats(map);
  const auto soft = static_cast<float>(scrutiny.softness);
  const int samples = std::min(scrutiny.cells, cells.size());
  float sum = 0;
  for (int at = 0; at < samples; ++at) {
    const float x = cells.x[at], y = cells.y[at];
    sum += soft / (soft + distances.at(w.a * x + w.b * y + w.e, w.c * x + w.d * y + w.f));
  }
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
  to_code = {cell, 0, 0, cell, (box.left + 0.5) * cell, (box.top + 0.5) * cell};

  const auto count = static_cast<double>(centers.size());
  Plane plane = Plane::filled(box.size(), 0);
  Point mean;
  for (Point& center : centers) {
    center = {center.x - box.left, center.y - box.top};
    plane(static_cast<int>(center.x), static_cast<int>(center.y)) = 1;
    mean = {mean.x + center.x / count, mean.y + center.y / count};
  }
  distances = std::make_unique<const DistanceMap>(plane);

  Point variance{1.0 / 12, 1.0 / 12};  // that of a cell itself
  for (const auto [x, y] : centers) {
    variance.x += (x - mean.x) * (x - mean.x) / count;
    variance.y += (y - mean.y) * (y - mean.y) / count;
  }
  frame = {std::sqrt(variance.x), 0, 0, std::sqrt(variance.y), mean.x, mean.y};

  Random random(0);
  const Affine into_frame = frame.inverse();
  for (std::size_t at = 0; at < centers.size(); ++at) {
    std::swap(centers[at], centers[at + random.below(centers.size() - at)]);
    const Point point = into_frame(centers[at]);
    cells.x.push_back(static_cast<float>(point.x));
    cells.y.push_back(static_cast<float>(point.y));
  }
}

ClusterError::ClusterError(std::shared_ptr<const Region> figure, Region cluster, Color color)
    : figure_(std::move(figure)), cluster_(std::move(cluster)), color_(color) {}

/// With p the share of the copy that lies in the cluster, and r the share of the cluster that lies
/// in the copy, IoU = 1 / (1 / p + 1 / r - 1). A cell lies in the copy if the inverse map takes it
/// into the figure, so nothing is drawn.
double ClusterError::operator()(const MapGenes& genes, Scrutiny scrutiny) const {
  // Between the frames, even a stem's map has a determinant near 1. This one has no inverse.
  constexpr double kFlat = 1e-6;
  const Affine map = as_affine(genes);
  const Affine in_code = to_map(genes);
  if (in_code.contractivity() > kMostContractivity) return 1 + in_code.contractivity();
  if (std::abs(map.determinant()) < kFlat) return 1;
  const double of_copy =
      share_that_hits(figure_->cells, cluster_.frame * map, *cluster_.distances, scrutiny);
  // The inverse map magnifies a miss, and the softness must grow with it.
  scrutiny.softness /= std::sqrt(std::abs(in_code.determinant()));
  const double of_cluster = share_that_hits(cluster_.cells, figure_->frame * map.inverse(),
                                            *figure_->distances, scrutiny);
  return 1 - 1 / (1 / of_copy + 1 / of_cluster - 1);
}

Affine ClusterError::to_map(const MapGenes& genes) const {
  return cluster_.to_code * cluster_.frame * as_affine(genes) *
         (figure_->to_code * figure_->frame).inverse();
}

std::vector<ClusterError> cluster_errors(const Mesh& mesh, int most) {
  const auto figure = std::make_shared<const Region>(mesh, 0);
  std::vector<ClusterError> errors;
  for (int label = 1; label <= std::ssize(mesh.palette) && std::ssize(errors) < most; ++label) {
    if (std::ranges::find(mesh.labels, label) == mesh.labels.end()) continue;
    errors.emplace_back(figure, Region(mesh, label), mesh.palette[label - 1]);
  }
  return errors;
}

}  // namespace ifsfit
