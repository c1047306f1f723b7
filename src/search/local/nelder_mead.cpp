#include <algorithm>
#include <cmath>

#include "ifsfit/search/local_search.hpp"

namespace ifsfit {
namespace {

struct Vertex {
  Genes genes;
  double fitness = 0;

  void transfer(Archive& archive) { archive(genes, fitness); }
};

/// The downhill simplex, one move an iteration. A collapsed simplex is built anew around the best
/// point, until one has brought nothing.
class NelderMead : public LocalSearch {
 public:
  NelderMead(IslandContext& island, const Neighborhood& neighborhood)
      : LocalSearch(island, neighborhood),
        step_(neighborhood.settings.real("nelder-mead.step")),
        tolerance_(neighborhood.settings.real("nelder-mead.tolerance")) {}

  void advance() override {
    if (simplex_.empty()) {
      build();
    } else {
      move();
    }
    std::ranges::stable_sort(simplex_, {}, &Vertex::fitness);
    if (width() >= tolerance_) return;
    finished_ = best().fitness >= fitness_when_built_;
    simplex_.clear();
  }

  bool finished() const override { return finished_; }

  void transfer(Archive& archive) override {
    LocalSearch::transfer(archive);
    archive(simplex_, fitness_when_built_, finished_);
  }

 private:
  Vertex visit(Genes at) {
    const double fitness = attempt(at);
    return {std::move(at), fitness};
  }

  void build() {
    fitness_when_built_ = best().fitness;
    const Genes origin = genes();
    simplex_.push_back({origin, best().fitness});
    for (std::size_t i = 0; i < origin.size(); ++i) {
      Genes corner = origin;
      corner[i] += corner[i] + step_ > 1 ? -step_ : step_;
      simplex_.push_back(visit(std::move(corner)));
    }
  }

  void move() {
    Vertex& worst = simplex_.back();
    const std::size_t others = simplex_.size() - 1;
    Genes centroid(worst.genes.size());
    for (std::size_t v = 0; v < others; ++v) {
      centroid = moved(std::move(centroid), simplex_[v].genes, 1 / static_cast<double>(others));
    }
    const Genes away = moved(centroid, worst.genes, -1);
    const Vertex reflected = visit(moved(centroid, away, 1));
    if (reflected.fitness < simplex_.front().fitness) {
      const Vertex expanded = visit(moved(centroid, away, 2));
      worst = expanded.fitness < reflected.fitness ? expanded : reflected;
    } else if (reflected.fitness < simplex_[others - 1].fitness) {
      worst = reflected;
    } else {
      const bool outside = reflected.fitness < worst.fitness;
      const Vertex contracted = visit(moved(centroid, away, outside ? 0.5 : -0.5));
      if (contracted.fitness >= std::min(reflected.fitness, worst.fitness)) return shrink();
      worst = contracted;
    }
  }

  void shrink() {
    const Genes& lowest = simplex_.front().genes;
    for (std::size_t v = 1; v < simplex_.size(); ++v) {
      simplex_[v] = visit(moved(lowest, moved(simplex_[v].genes, lowest, -1), 0.5));
    }
  }

  double width() const {
    double widest = 0;
    for (const Vertex& vertex : simplex_) {
      for (std::size_t i = 0; i < vertex.genes.size(); ++i) {
        widest = std::max(widest, std::abs(vertex.genes[i] - simplex_.front().genes[i]));
      }
    }
    return widest;
  }

  double step_;
  double tolerance_;
  std::vector<Vertex> simplex_;  // best first
  double fitness_when_built_ = 0;
  bool finished_ = false;
};

}  // namespace

LocalSearchInfo nelder_mead_search() {
  return {
      .name = "nelder-mead",
      .settings = {Setting::real("nelder-mead.step", 0.05, 1e-9, 2, "the edges of a new simplex"),
                   Setting::real("nelder-mead.tolerance", 0.0005, 1e-12, 2,
                                 "the width at which a simplex has collapsed")},
      // Shrinking costs an evaluation a variable, but a few shrinks collapse the simplex.
      .cost = [](int variables) { return 2 + variables / 10.0; },
      .start = start_local<NelderMead>};
}

}  // namespace ifsfit
