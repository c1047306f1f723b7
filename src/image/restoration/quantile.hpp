#pragma once

#include <algorithm>
#include <vector>

namespace ifsfit::restoration {

/// The value that this share of the others lies below; 0 if there is none.
template <class Value>
Value quantile_of(std::vector<Value> values, double share) {
  if (values.empty()) return 0;
  const auto chosen =
      values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, chosen);
  return *chosen;
}

}  // namespace ifsfit::restoration
