#include "render/canvas.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include "ifs/limits.hpp"
#include "image/retarget.hpp"

namespace ifsfit {

Canvas& Canvas::of_this_thread(const Mesh& mesh) {
  thread_local Canvas canvas;
  canvas.clear();
  canvas.fit_to(mesh);
  return canvas;
}

void Canvas::fit_to(const Mesh& mesh) {
  constexpr int kWidestMargin = 320;
  mesh_ = &mesh;
  margin_ = std::min(kWidestMargin, (mesh.scale / 2 / 64 + 1) * 64);
  size_ = {mesh.pitch + 2 * margin_, mesh.size.height + 2 * margin_};
  // The first cell after the rows takes the points that miss; it may lie within the next layout.
  if (cells_.size() <= size_.area()) cells_.resize(size_.area() + 1);
}

Affine Canvas::view() const {
  const auto scale = static_cast<double>(mesh_->scale);
  return {scale, 0, 0, scale, static_cast<double>(margin_), static_cast<double>(margin_)};
}

const Cloud& Canvas::draw_attractor(const Code& code, std::int64_t points) {
  sample_.take(code, points > 0 ? points : default_points(mesh_->size), view());
  plot(sample_.stamps(), sample_.cloud());
  return sample_.cloud();
}

void Canvas::draw_collage(const Code& code, const Cloud& cloud) {
  collage_stamps_.clear();
  for (const Map& map : code.maps) {
    collage_stamps_.push_back({to_floats(view() * map.affine), 0, cloud.size()});
  }
  plot(collage_stamps_, cloud);
}

void Canvas::plot(std::span<const kernels::Stamp> stamps, const Cloud& cloud) {
  stamps_ = stamps;
  cloud_ = &cloud;
  plotted_ = kernels::plot(stamps, cloud.x.data(), cloud.y.data(),
                           {cells_.data(), size_.width, size_.height});
  cells_[size_.area()] = 0;
}

const std::uint8_t* Canvas::row(int index) const {
  return &cells_[static_cast<std::size_t>(index + margin_) * size_.width + margin_];
}

Metrics Canvas::compare_and_clear(FarPoints far_points) {
  Metrics metrics;
  metrics.cells = static_cast<std::int64_t>(mesh_->size.area());
  metrics.active = mesh_->active;
  metrics.intersection =
      kernels::count_common({row(0), static_cast<std::size_t>(size_.width)},
                            {mesh_->labels.data(), static_cast<std::size_t>(mesh_->pitch)},
                            mesh_->pitch, mesh_->size.height);
  const bool by_cell = far_points == FarPoints::kByCell && plotted_.missed > 0;
  metrics.drawn = by_cell ? count_far_cells() : plotted_.missed;
  metrics.drawn += clear();
  return metrics;
}

std::int64_t Canvas::count_far_cells() const {
  constexpr std::size_t kMostSorted = 4'000'000;  // bounds the memory; further points count singly
  std::vector<std::uint64_t> far;
  for (const auto& [map, first, count] : stamps_) {
    for (int at = first; at < first + count && far.size() < kMostSorted; ++at) {
      // In the kernel's order of operations, so that the same points miss.
      const float column = std::floor(map.a * cloud_->x[at] + map.e + map.b * cloud_->y[at]) + 0.F;
      const float line = std::floor(map.c * cloud_->x[at] + map.f + map.d * cloud_->y[at]) + 0.F;
      if (column >= 0 && column < static_cast<float>(size_.width) && line >= 0 &&
          line < static_cast<float>(size_.height)) {
        continue;
      }
      far.push_back(std::uint64_t{std::bit_cast<std::uint32_t>(column)} << 32 |
                    std::bit_cast<std::uint32_t>(line));
    }
  }
  std::ranges::sort(far);
  return plotted_.missed - (far.end() - std::unique(far.begin(), far.end()));
}

std::int64_t Canvas::clear() {
  const std::size_t width = size_.width;
  const int first = plotted_.first_column / 64 * 64, end = (plotted_.end_column + 63) / 64 * 64;
  const std::int64_t lit =
      kernels::count_and_clear(cells_.data() + plotted_.first_row * width + first, end - first,
                               plotted_.end_row - plotted_.first_row, width);
  plotted_ = {};
  return lit;
}

void require_comparable(const Code& code, const Mesh& mesh, std::int64_t points) {
  require_usable(code);
  require_consistent(mesh);
  Setting::integer("the number of points", 0, 0, 1e11, "").checked(points);
}

}  // namespace ifsfit
