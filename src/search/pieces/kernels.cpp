#include "search/pieces/kernels.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "search/pieces/kernels.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ifsfit::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

float sum_of_hits(const Cloud& points, int count, const FloatMap& map,
                  const DistanceQuads& distances, float softness) {
  // Each pass runs over a block, so that no load waits for the store before it.
  constexpr int kBlock = 64;
  const hn::CappedTag<float, kLanes> floats;
  const hn::RebindToSigned<decltype(floats)> integers;
  const int lanes = static_cast<int>(hn::Lanes(floats));
  const auto all = [&](float value) { return hn::Set(floats, value); };
  const auto between = [](auto from, auto to, auto part) {
    return hn::Add(from, hn::Mul(part, hn::Sub(to, from)));
  };
  const auto a = all(map.a), b = all(map.b), c = all(map.c), d = all(map.d), e = all(map.e),
             f = all(map.f);
  // Just short of the last centres, so that a next cell always exists.
  const auto last_x = all(std::nextafter(static_cast<float>(distances.size.width - 1), 0.F));
  const auto last_y = all(std::nextafter(static_cast<float>(distances.size.height - 1), 0.F));
  const auto width = hn::Set(integers, distances.size.width);
  const float *from_x = points.x.data(), *from_y = points.y.data(),
              *table = distances.values.data();

  HWY_ALIGN std::int32_t cells[kBlock];
  HWY_ALIGN float across[kBlock], up[kBlock], outside[kBlock], quads[4 * kBlock], terms[kBlock];
  float sum = 0;
  for (int first = 0; first < count; first += kBlock) {
    const int size = std::min(kBlock, count - first), padded = (size + lanes - 1) / lanes * lanes;
    for (int at = 0; at < padded; at += lanes) {
      const auto u = hn::Load(floats, from_x + first + at),
                 v = hn::Load(floats, from_y + first + at);
      const auto x = hn::Add(hn::Add(hn::Mul(a, u), hn::Mul(b, v)), e);
      const auto y = hn::Add(hn::Add(hn::Mul(c, u), hn::Mul(d, v)), f);
      const auto inside_x = hn::Min(hn::ZeroIfNegative(x), last_x), column = hn::Floor(inside_x);
      const auto inside_y = hn::Min(hn::ZeroIfNegative(y), last_y), row = hn::Floor(inside_y);
      hn::Store(
          hn::Add(hn::Mul(hn::ConvertTo(integers, row), width), hn::ConvertTo(integers, column)),
          integers, cells + at);
      hn::Store(hn::Sub(inside_x, column), floats, across + at);
      hn::Store(hn::Sub(inside_y, row), floats, up + at);
      hn::Store(hn::Add(hn::Abs(hn::Sub(x, inside_x)), hn::Abs(hn::Sub(y, inside_y))), floats,
                outside + at);
    }
#pragma GCC unroll 8
    for (std::ptrdiff_t at = 0; at < padded; ++at)
      std::memcpy(quads + 4 * at, table + 2L * cells[at], 4 * sizeof(float));
    for (std::ptrdiff_t at = 0; at < padded; at += lanes) {
      hn::Vec<decltype(floats)> near_left, far_left, near_right, far_right;
      hn::LoadInterleaved4(floats, quads + 4 * at, near_left, far_left, near_right, far_right);
      const auto part = hn::Load(floats, across + at);
      const auto within = between(between(near_left, near_right, part),
                                  between(far_left, far_right, part), hn::Load(floats, up + at));
      const auto distance = hn::Add(within, hn::Load(floats, outside + at));
      hn::Store(hn::Div(all(softness), hn::Add(all(softness), distance)), floats, terms + at);
    }
#pragma GCC unroll 8
    for (int at = 0; at < size; ++at) sum += terms[at];
  }
  return sum;
}

}  // namespace ifsfit::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ifsfit::kernels {

DistanceQuads::DistanceQuads(const DistanceMap& map) : size(map.size()) {
  for_each_pixel({0, 0, size.width, size.height - 1}, [&](int x, int y) {
    values.insert(values.end(), {map.of_cell(x, y), map.of_cell(x, y + 1)});
  });
}

HWY_EXPORT(sum_of_hits);

float sum_of_hits(const Cloud& points, int count, const FloatMap& map,
                  const DistanceQuads& distances, float softness) {
  return HWY_DYNAMIC_DISPATCH(sum_of_hits)(points, count, map, distances, softness);
}

}  // namespace ifsfit::kernels
#endif
