#pragma once

#include "search/collage/density_search.hpp"
#include "search/collage/outline_search.hpp"
#include "search/collage/scenes.hpp"

namespace ifsfit::collage {

/// A code's fitness: by its density if the picture shows one, and else by its outline.
double fitness_of(const Scenes& scenes, const Code& code);

/// Runs the search that suits the picture, calls in the other if that does not soon succeed, and
/// hands each one's progress to the other.
class Island : public Method {
 public:
  Island(const Scenes& scenes, IslandContext& island);

  void advance() override;
  const Candidate& best() const override { return answer_; }
  double standing() const override { return standing_; }
  std::vector<Candidate> emigrants(int count) const override;
  void immigrate(const std::vector<Candidate>& migrants) override;
  double diversity() const override { return outline_.uncovered(); }
  bool finished() const override;
  void transfer(Archive& archive) override;

 private:
  bool is_explained() const { return density_ && density_->best().explained; }
  bool outline_is(Closeness least) const;
  bool wants_outline() const;
  bool wants_density() const;
  void start_density();
  void hand_over();
  bool is_far_off(bool by_density) const;
  void update_answer();

  const Scenes& scenes_;
  const Scene& scene_;
  IslandContext& island_;
  const bool density_leads_;
  OutlineSearch outline_;
  std::optional<DensitySearch> density_;

  Candidate answer_;  // coloured, and in the picture's coordinates
  double standing_ = std::numeric_limits<double>::infinity();
  int iteration_ = 0;
  // Each search's score when the other was last given its code.
  double handed_outline_ = std::numeric_limits<double>::infinity();
  double handed_density_ = std::numeric_limits<double>::infinity();
  bool handed_exact_ = false;
};

}  // namespace ifsfit::collage
