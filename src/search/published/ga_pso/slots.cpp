#include "search/published/ga_pso/slots.hpp"

#include <algorithm>

namespace ifsfit {
namespace {

constexpr double kBarelyOn = 0.01;

}  // namespace

Slots::Slots(const CodeSpace& space, int least, int count)
    : space_(space), least_(least), count_(count) {}

Genes Slots::random_position(Random& random) const {
  Genes position = space_.random_genes(count_, random);
  const int used = least_ + random.below(count_ - least_ + 1);
  for (int slot = 0; slot < count_; ++slot) {
    position.push_back(random.uniform(kBarelyOn, 1) * (slot < used ? 1 : -1));
  }
  return position;
}

Genes Slots::near(const Genes& position, double radius, Random& random) const {
  Genes moved = position;
  for (int at = 0; at < 6 * count_; ++at) moved[at] += random.uniform(-radius, radius);
  for (int slot = 0; slot < count_; ++slot) {
    moved[6 * count_ + slot] = random.uniform(kBarelyOn, 1) * (in_use(position, slot) ? 1 : -1);
  }
  repair(moved);
  return moved;
}

std::vector<bool> Slots::used_by(const Genes& position) const {
  std::vector<bool> used(count_);
  for (int slot = 0; slot < count_; ++slot) used[slot] = in_use(position, slot);
  return used;
}

void Slots::repair(Genes& position) const {
  const std::span switches = std::span(position).last(count_);
  space_.repair(std::span(position).first(position.size() - count_));
  int used = 0;
  for (double& value : switches) {
    value = std::clamp(value, -1.0, 1.0);
    used += value > 0 ? 1 : 0;
  }
  for (; used < least_; ++used) {
    *std::ranges::max_element(switches, {}, [](double value) { return value > 0 ? -2 : value; }) =
        kBarelyOn;
  }
}

Genes Slots::encode(const Code& code, Random& random) const {
  const auto used = std::ssize(code.maps);
  if (used < least_ || used > count_) return {};
  Genes position = space_.random_genes(count_, random);
  std::ranges::copy(space_.encode(code), position.begin());
  for (int slot = 0; slot < count_; ++slot) position.push_back(slot < used ? 1 : -1);
  repair(position);
  return position;
}

void Slots::decode(const Genes& position, std::span<const Color> colors, Code& code) const {
  thread_local Genes used;
  used.clear();
  code.maps.clear();
  for (int slot = 0; slot < count_; ++slot) {
    if (!in_use(position, slot)) continue;
    const auto first = position.begin() + 6L * slot;
    used.insert(used.end(), first, first + 6);
    code.maps.push_back({.color = colors[slot]});
  }
  space_.decode(used, code);
}

}  // namespace ifsfit
