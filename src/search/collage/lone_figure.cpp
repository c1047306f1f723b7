#include "search/collage/lone_figure.hpp"

#include <algorithm>
#include <utility>

#include "search/collage/scene/detail.hpp"

namespace ifsfit::collage {
namespace {

/// The ink's groups, when each is grown by a little less than it takes to join them all.
std::vector<Blob> farthest_groups(const Bitmap& lit) {
  std::vector<std::vector<Blob>> by_growth;
  for (Bitmap grown = lit; by_growth.empty() || by_growth.back().size() > 1;
       grown = grown.dilated(1)) {
    std::vector<Blob> groups = find_blobs(grown.as_plane()).all;
    const auto least =
        static_cast<std::int64_t>(tuning::kLeastGroupShare * static_cast<double>(grown.count()));
    std::erase_if(groups, [&](const Blob& group) { return group.pixels < least; });
    // Dust has no large group until it has grown together.
    if (groups.empty()) groups.resize(2);
    by_growth.push_back(std::move(groups));
  }
  if (by_growth.size() <= tuning::kLeastGroupGap) return {};
  const auto growth = static_cast<std::size_t>(tuning::kNearlyWidestGap *
                                               static_cast<double>(by_growth.size() - 2));
  for (Blob& group : by_growth[growth]) group.box = group.box.grown(1 - static_cast<int>(growth));
  return by_growth[growth];
}

Target only_within(Target target, const Box& box) {
  const Size size = target.picture.size;
  Picture shown = target.as_read();
  shown.fine.clear();
  target.hidden.resize(size.area());
  for_each_pixel(Box::of(size), [&](int x, int y) {
    const std::size_t at = static_cast<std::size_t>(y) * size.width + x;
    if (box.holds(x, y)) return;
    if (std::exchange(target.labels[at], 0) != 0) target.hidden[at] = 1;
    shown.pixels[at] = target.background;
  });
  // The other things' colours go too, or they would be taken for maps.
  std::vector<Color> palette;
  std::vector<std::uint8_t> labels(target.palette.size() + 1);
  for (std::size_t label = 1; label < labels.size(); ++label) {
    if (std::ranges::find(target.labels, label) == target.labels.end()) continue;
    palette.push_back(target.palette[label - 1]);
    labels[label] = palette.size();
  }
  for (std::uint8_t& label : target.labels) label = labels[label];
  target.palette = std::move(palette);
  target.restored = std::move(shown);
  return target;
}

}  // namespace

LoneFigure::LoneFigure(const Problem& problem, const Box& area)
    : box(area),
      target(only_within(problem.target, area)),
      mesh(make_mesh(target, problem.mesh.scale)),
      scenes({target, mesh, problem.settings}) {}

std::unique_ptr<const LoneFigure> LoneFigure::of(const Scene& whole) {
  const Pyramid& pyramid = whole.pyramid;
  const Bitmap& lit = pyramid.search_level().lit;
  const Level& coarse = pyramid.levels.back();
  const int times = static_cast<int>(1 / coarse.zoom);
  const Bitmap near_paper = lit.inverted().dilated(1);
  Box chosen;
  std::int64_t most = 0;
  for (const Blob& group : farthest_groups(coarse.lit)) {
    const auto [left, low, right, high] = group.box;
    const Box box = Box{times * left, times * low, times * right, times * high} &
                    Box::of({lit.width, lit.height});
    Bitmap own(lit.width, lit.height), edge = near_paper;
    for_each_pixel(box, [&](int x, int y) { own.set(x, y); });
    edge &= own &= lit;
    const std::int64_t detail = count_detail(own, edge, edge.count());
    if (detail > most && own.count() < lit.count()) most = detail, chosen = box;
  }
  if (most == 0) return nullptr;

  const Size size = whole.problem.target.picture.size;
  const auto pixel = [&](int x, int y) {
    const auto at = pyramid.to_scene.inverse()({1.0 * x, 1.0 * y});
    return std::pair(static_cast<int>(std::lround(at.x * size.longer_side())),
                     size.height - static_cast<int>(std::lround(at.y * size.longer_side())));
  };
  const auto [left, bottom] = pixel(chosen.left, chosen.top);
  const auto [right, top] = pixel(chosen.right, chosen.bottom);
  return std::make_unique<const LoneFigure>(whole.problem,
                                            Box{left, top, right, bottom} & Box::of(size));
}

}  // namespace ifsfit::collage
