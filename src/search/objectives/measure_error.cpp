#include "search/objectives/measure_error.hpp"

#include <algorithm>
#include <cmath>

#include "ifsfit/base/portable_math.hpp"
#include "search/published/binary_ga/gene_pool.hpp"

namespace ifsfit {

MeasureError::MeasureError(const Problem& problem)
    : mesh_(problem.mesh),
      drawing_(problem.settings.text("objective.drawing")),
      points_(problem.settings.integer("objective.points")),
      rounds_(problem.settings.count("objective.rounds")),
      distances_(target_measure(problem.target, mesh_), mesh_),
      target_total_(distances_.from().total()) {
  if (problem.settings.text("objective.metric") == "sigmoid") calibrate(problem);
}

void MeasureError::calibrate(const Problem& problem) {
  constexpr int kCodes = 9;  // the paper takes fewer than ten
  constexpr int kUsualMaps = 4;
  constexpr std::uint64_t kStream = std::uint64_t{3} << 32;
  constexpr double kLeastMidpoint = 1e-3;  // on a tiny mesh, every code may be perfect
  const GenePool pool(problem, {.stock = 512});
  const CodeSpace space(problem.target, Probabilities::kByArea);
  const int given = problem.settings.has("run.maps") ? problem.settings.count("run.maps") : 0;
  Random random(problem.settings.integer("run.seed"), kStream);
  Code code;
  for (int drawn = 0; drawn < kCodes; ++drawn) {
    space.decode(pool.draw(given > 0 ? given : kUsualMaps, random), code);
    const Terms found = terms(code);
    for (std::size_t i = 0; i < found.size(); ++i) midpoints_[i] += found[i] / kCodes;
  }
  for (double& midpoint : midpoints_) midpoint = std::max(midpoint, kLeastMidpoint);
}

const GridMeasure& MeasureError::draw(const Code& code) const {
  thread_local GridMeasure drawn;
  if (drawing_ == "measure") {
    iterate_measure(code, mesh_, rounds_, drawn);
  } else if (drawing_ == "collage") {
    push_measure(code, mesh_, distances_.from().cells, 1, drawn);
  } else {
    sample_measure(code, mesh_, points_, drawn);
  }
  return drawn;
}

Metrics MeasureError::overlap(const GridMeasure& drawn) const {
  Metrics metrics;
  metrics.cells = static_cast<std::int64_t>(mesh_.size.area());
  metrics.active = mesh_.active;
  metrics.drawn = std::ssize(drawn.cells) + std::ssize(drawn.strays);
  metrics.intersection = std::ranges::count_if(
      drawn.cells, [&](const Cell& cell) { return mesh_.label(cell.column, cell.row) != 0; });
  return metrics;
}

MeasureError::Terms MeasureError::terms(const Code& code) const {
  const GridMeasure& drawn = draw(code);
  const Metrics metrics = overlap(drawn);
  const double measure_gap =
      std::abs(drawn.total() - target_total_) / static_cast<double>(metrics.cells) + drawn.outside;
  const std::int64_t wrong = metrics.mismatches() + std::abs(metrics.drawn - metrics.active);
  return {distances_.hausdorff(drawn), distances_.hutchinson(drawn) + measure_gap,
          static_cast<double>(wrong) / static_cast<double>(metrics.active)};
}

double MeasureError::filtered(const Code& code) const {
  // A sigmoid then runs from 2% at no error to 98% at twice its midpoint.
  constexpr double kSteepness = 4;
  const Terms found = terms(code);
  double sum = 0;
  for (std::size_t i = 0; i < found.size(); ++i) {
    sum += portable::pow(found[i], 1.0 / 3) /
           (1 + portable::exp(kSteepness * (1 - found[i] / midpoints_[i])));
  }
  return sum;
}

}  // namespace ifsfit
