#include "search/collage/polish/variation.hpp"

#include <algorithm>

namespace ifsfit::collage {

std::vector<SceneMap> vary(const Scene& scene, const Solution& solution, CoverSearch& cover,
                           Random& random) {
  const bool is_free = scene.options.finds_maps();
  const std::vector<Copy> copies = copies_of(scene, solution.code);
  std::vector<Copy> kept = copies;
  Bits to_cover(kSamples, true);
  to_cover -= samples_reached(scene, solution);
  const bool may_grow = is_free && std::ssize(kept) < scene.options.most_maps;
  int added = 1;
  if (is_free && kept.size() > 2 && random.chance(tuning::kMergeShare)) {
    // The two smallest may be patches where one copy lies mostly under others.
    std::ranges::stable_sort(kept, std::greater(), &Copy::size);
    to_cover |= covered_by({kept.end() - 2, kept.end()});
    kept.resize(kept.size() - 2);
    to_cover -= covered_by(kept);
  } else if (!may_grow || random.chance(tuning::kExchangeShare)) {
    const auto dropped = random.below(std::ssize(kept));
    to_cover |= covered_alone(kept)[dropped];
    kept.erase(kept.begin() + dropped);
    if (may_grow && random.chance(tuning::kSplitShare)) added = 2;
  }
  const std::vector<Copy> patches = cover.find_patches(to_cover, copies, added);
  if (patches.empty()) return {};
  kept.insert(kept.end(), patches.begin(), patches.end());
  return maps_of(kept);
}

}  // namespace ifsfit::collage
