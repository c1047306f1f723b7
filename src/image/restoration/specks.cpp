#include <algorithm>

#include "image/restoration/restoration.hpp"
#include "image/restoration/tuning.hpp"

namespace ifsfit::restoration {
namespace {

Plane blobs_up_to(const Blobs& blobs, Size size, std::int64_t largest) {
  Plane small = Plane::filled(size, 0);
  for (const Blobs::Run& run : blobs.runs) {
    if (blobs.all[run.blob].pixels <= largest)
      std::fill_n(&small(run.left, run.y), run.right - run.left, 1);
  }
  return small;
}

struct SpeckCell {
  bool has_figure = false;
  double specks = 0;
  std::int64_t largest = 0;
};

}  // namespace

Plane find_specks(const Plane& mask) {
  constexpr double kUsualSide = 600;
  const auto [width, height] = mask.size;
  if (std::min(width, height) < kLeastSide) return {};
  const double scale = std::max(1.0, mask.size.longer_side() / kUsualSide),
               limit = kLargestSpeck * scale * scale;
  const Blobs blobs = find_blobs(mask);
  std::vector<SpeckCell> cells(static_cast<std::size_t>(kSpeckCells) * kSpeckCells);
  const auto cell_at = [&, size = mask.size](int x, int y) -> SpeckCell& {
    return cells[y * kSpeckCells / size.height * kSpeckCells + x * kSpeckCells / size.width];
  };
  for (const Blobs::Run& run : blobs.runs) {
    if (static_cast<double>(blobs.all[run.blob].pixels) < limit) continue;
    for (int x = run.left; x < run.right; x += std::max(1, width / kSpeckCells / 2))
      cell_at(x, run.y).has_figure = true;
  }
  for (const Blob& blob : blobs.all) {
    if (static_cast<double>(blob.pixels) >= limit) continue;
    SpeckCell& cell = cell_at(blob.box.left, blob.box.top);
    ++cell.specks;
    cell.largest = std::max(cell.largest, blob.pixels);
  }

  // Dust of the figure may crowd a few cells that are otherwise free, so those are left out.
  std::vector<SpeckCell> free = cells;
  std::erase_if(free, [](const SpeckCell& cell) { return cell.has_figure; });
  if (std::ssize(free) < kLeastFreeCells || free.size() == cells.size()) return {};
  std::ranges::stable_sort(free, {}, &SpeckCell::specks);
  free.resize(free.size() - free.size() / 8);
  double sum = 0, squares = 0, all = 0;
  for (const SpeckCell& cell : free) sum += cell.specks, squares += cell.specks * cell.specks;
  for (const SpeckCell& cell : cells) all += cell.specks;
  const double mean = sum / static_cast<double>(free.size());
  const double variance = squares / static_cast<double>(free.size()) - mean * mean;
  if (mean < kLeastSpecksPerCell || variance > kMostDispersion * mean ||
      all / static_cast<double>(cells.size()) > kMostCrowding * mean + kOwnDustPerCell)
    return {};
  // Larger ones are rare, so the free cells may have missed them by chance.
  std::ranges::stable_sort(free, {}, &SpeckCell::largest);
  return blobs_up_to(blobs, mask.size, 2 * free[free.size() * 3 / 4].largest + 1);
}

Plane find_pinholes(const Plane& mask) {
  Plane holes = Plane::filled(mask.size, 0);
  for_each_pixel(Box::of(mask.size).grown(-1), [&](int x, int y) {
    int around = 0;
    if (!mask(x, y))
      for_each_pixel({x - 1, y - 1, x + 2, y + 2}, [&](int i, int j) { around += mask(i, j); });
    holes(x, y) = around >= 7;
  });
  return holes;
}

}  // namespace ifsfit::restoration
