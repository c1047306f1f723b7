#include "search/collage/registration/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "search/collage/registration/kernels.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h

#include <hwy/highway.h>

#include "search/collage/registration/distances-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ifsfit::collage::kernels::HWY_NAMESPACE {

/// For the six numbers of a pose, in the order a, b, e, c, d, f.
class NormalEquations {
 public:
  HWY_INLINE NormalEquations() {
    for (auto& block : blocks_) std::fill_n(block, 6, all(0));
    std::fill_n(gradient_, 6, all(0));
  }

  /// The image of `source` should move by `gap`. Sideways moves are free, so copies can slide.
  HWY_INLINE void add(const Pair& source, const Pair& gap, Vector square, Vector weight) {
    const Vector per_square = weight / (square + all(1e-6F));
    const Vector normals[3] = {gap.x * gap.x * per_square, gap.x * gap.y * per_square,
                               gap.y * gap.y * per_square};
    const Vector products[5] = {source.x * source.x, source.x * source.y, source.x,
                                source.y * source.y, source.y};
    for (int block = 0; block < 3; ++block) {
      for (int i = 0; i < 5; ++i) blocks_[block][i] += normals[block] * products[i];
      blocks_[block][5] += normals[block];
    }
    const Vector force[2] = {weight * gap.x, weight * gap.y};
    for (int axis = 0; axis < 2; ++axis) {
      gradient_[3 * axis] += force[axis] * source.x;
      gradient_[3 * axis + 1] += force[axis] * source.y;
      gradient_[3 * axis + 2] += force[axis];
    }
  }

  HWY_INLINE void step(VectorMap& pose) {
    constexpr int kProduct[3][3] = {{0, 1, 2}, {1, 3, 4}, {2, 4, 5}};
    const Vector damping =
        (blocks_[0][5] + blocks_[2][5]) * all(tuning::kRegistrationDamping) + all(1e-3F);
    Vector matrix[6][6];
    for (int i = 0; i < 6; ++i) {
      for (int j = i; j < 6; ++j) matrix[i][j] = blocks_[i / 3 + j / 3][kProduct[i % 3][j % 3]];
      matrix[i][i] += damping;
    }
    for (int i = 0; i < 6; ++i) {
      matrix[i][i] = all(1) / matrix[i][i];
      for (int j = i + 1; j < 6; ++j) {
        const Vector factor = matrix[i][j] * matrix[i][i];
        for (int k = j; k < 6; ++k) matrix[j][k] -= factor * matrix[i][k];
        gradient_[j] -= factor * gradient_[i];
      }
    }
    Vector* const numbers[6] = {&pose.a, &pose.b, &pose.e, &pose.c, &pose.d, &pose.f};
    for (int i = 5; i >= 0; --i) {
      for (int j = i + 1; j < 6; ++j) gradient_[i] -= matrix[i][j] * gradient_[j];
      gradient_[i] *= matrix[i][i];
      *numbers[i] += all(tuning::kOvershoot) * gradient_[i];
    }
  }

 private:
  Vector blocks_[3][6];  // xx, xy and yy of the normals, times the products of (x, y, 1)
  Vector gradient_[6];
};

/// Calls `on_spill` and `on_pull` with each point's source, gap, squared gap and Cauchy weight.
template <class OnSpill, class OnPull>
HWY_INLINE void visit_gaps(const Distances& distances, const VectorMap& pose, Vector scale,
                           const float* sample_x, const float* sample_y, const Batch& batch,
                           std::size_t lane, int points, OnSpill& on_spill, OnPull& on_pull) {
  const Vector scale_squared = scale * scale;
  // Looking up first and adding up afterwards lets the gathers overlap.
  constexpr int kChunk = 16;
  Pair sources[kChunk], gaps[kChunk];
  const auto weigh = [&](auto& visit) HWY_ATTR {
    for (int i = 0; i < kChunk; ++i) {
      const Vector square = gaps[i].square();
      visit(sources[i], gaps[i], square, scale_squared / (scale_squared + square));
    }
  };
  const VectorMap inverse = regularized_inverse(pose);
  for (int first = 0; first < points; first += kChunk) {
    for (int i = 0; i < kChunk; ++i) {
      sources[i] = {all(sample_x[first + i]), all(sample_y[first + i])};
      gaps[i] = distances.to_figure(pose(sources[i]));
    }
    weigh(on_spill);
    for (int i = 0; i < kChunk; ++i) {
      const Pair point{load(&batch.pull_x[first + i][lane]), load(&batch.pull_y[first + i][lane])};
      gaps[i] = distances.from_copy(pose, inverse, point, sources[i]);
    }
    weigh(on_pull);
  }
}

void register_batch(const Figure& figure, const Schedule& schedule, Batch& batch) {
  const Distances distances(figure);
  for (std::size_t lane = 0; lane < kBatch; lane += hn::Lanes(Floats())) {
    VectorMap pose;
    Vector* const numbers[6] = {&pose.a, &pose.b, &pose.c, &pose.d, &pose.e, &pose.f};
    for (int i = 0; i < 6; ++i) *numbers[i] = load(&batch.pose[i][lane]);
    Vector scale = load(&batch.scale[lane]);
    int first = schedule.first_sample;
    // Each step takes fresh samples, so that a copy cannot fit just a few.
    const auto visit = [&](auto on_spill, auto on_pull) HWY_ATTR {
      first = (first + schedule.points) % (figure.whitened.count - schedule.points);
      visit_gaps(distances, pose, scale, figure.whitened.x + first, figure.whitened.y + first,
                 batch, lane, schedule.points, on_spill, on_pull);
    };

    for (int step = 0; step < schedule.steps; ++step) {
      NormalEquations equations;
      // Far points that pull belong to other copies, so their weight falls faster (Geman-McClure).
      visit([&](const Pair& source, const Pair& gap, Vector square, Vector weight)
                HWY_ATTR { equations.add(source, gap, square, weight); },
            [&](const Pair& source, const Pair& gap, Vector square, Vector weight) HWY_ATTR {
              equations.add(source, gap, square, weight * weight * all(schedule.pull));
            });
      equations.step(pose);
      scale *= load(&batch.cooling[lane]);
    }

    Vector inside = all(0), reached = all(0);
    visit([&](const Pair&, const Pair&, Vector, Vector weight)
              HWY_ATTR { inside += weight * weight; },
          [&](const Pair&, const Pair&, Vector, Vector weight)
              HWY_ATTR { reached += weight * weight; });
    const Vector points = all(static_cast<float>(schedule.points));
    hn::StoreU(inside / points, Floats(), &batch.inside[lane]);
    hn::StoreU(reached / points, Floats(), &batch.reached[lane]);
    for (int i = 0; i < 6; ++i) hn::StoreU(*numbers[i], Floats(), &batch.pose[i][lane]);
  }
}

template <class Test>
HWY_INLINE void mark(Points points, Word* bits, const Test& test) {
  for (int first = 0; first < points.count; first += 64) {
    Word word = 0;
    for (std::size_t at = 0; at < 64; at += hn::Lanes(Floats())) {
      Word part = 0;
      hn::StoreMaskBits(Floats(),
                        test(Pair{load(points.x + first + at), load(points.y + first + at)}),
                        reinterpret_cast<std::uint8_t*>(&part));
      word |= part << at;
    }
    *bits++ = word;
  }
}

void mark_covered(const Figure& figure, const FloatMap& map, Points points, float tolerance,
                  Word* bits) {
  const Distances distances(figure);
  const VectorMap pose = broadcast(map);
  const VectorMap inverse = regularized_inverse(pose);
  mark(points, bits, [&](const Pair& point) HWY_ATTR {
    Pair source;
    return distances.from_copy(pose, inverse, point, source).square() <= all(tolerance * tolerance);
  });
}

void mark_spilled(const Figure& figure, const FloatMap& map, int count, float tolerance,
                  Word* bits) {
  const Distances distances(figure);
  const VectorMap pose = broadcast(map);
  mark({figure.whitened.x, figure.whitened.y, count}, bits, [&](const Pair& source) HWY_ATTR {
    return distances.to_figure(pose(source)).square() > all(tolerance * tolerance);
  });
}

void mark_within(const FloatMap& map, bool square, Points points, Word* bits) {
  const VectorMap to_unit = broadcast(map);
  mark(points, bits, [&](const Pair& point) HWY_ATTR {
    const Pair unit = to_unit(point);
    return (square ? hn::Max(hn::Abs(unit.x), hn::Abs(unit.y)) : unit.square()) <= all(1);
  });
}

}  // namespace ifsfit::collage::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ifsfit::collage::kernels {

HWY_EXPORT(register_batch);
HWY_EXPORT(mark_covered);
HWY_EXPORT(mark_spilled);
HWY_EXPORT(mark_within);

void register_batch(const Figure& figure, const Schedule& schedule, Batch& batch) {
  HWY_DYNAMIC_DISPATCH(register_batch)(figure, schedule, batch);
}

void mark_covered(const Figure& figure, const FloatMap& pose, Points points, float tolerance,
                  Word* bits) {
  HWY_DYNAMIC_DISPATCH(mark_covered)(figure, pose, points, tolerance, bits);
}

void mark_spilled(const Figure& figure, const FloatMap& pose, int count, float tolerance,
                  Word* bits) {
  HWY_DYNAMIC_DISPATCH(mark_spilled)(figure, pose, count, tolerance, bits);
}

void mark_within(const FloatMap& map, bool square, Points points, Word* bits) {
  HWY_DYNAMIC_DISPATCH(mark_within)(map, square, points, bits);
}

}  // namespace ifsfit::collage::kernels
#endif
