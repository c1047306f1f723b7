#include "search/collage/island.hpp"

#include <cstring>

#include "search/collage/cover/colors.hpp"
#include "search/collage/tuning.hpp"
#include "search/collage/verdict/closeness.hpp"
#include "search/collage/verdict/taming.hpp"
#include "search/collage/verdict/verdict.hpp"

namespace ifsfit::collage {
namespace {

struct Migrant {
  OutlineSearch::Migrant outline;
  std::optional<DensitySearch::Best> density;

  void transfer(Archive& archive) { archive(outline, density); }
};

/// A candidate carries numbers, so each holds four bytes.
std::vector<double> to_genes(Bytes bytes) {
  std::vector<std::uint32_t> words((bytes.size() + 3) / 4);
  std::memcpy(words.data(), bytes.data(), bytes.size());
  return {words.begin(), words.end()};
}

Bytes from_genes(const std::vector<double>& genes) {
  const std::vector<std::uint32_t> words(genes.begin(), genes.end());
  return {reinterpret_cast<const char*>(words.data()), 4 * words.size()};
}

/// The two searches' scores cannot be compared, so a code stands first by its tier, from 0 down,
/// and within that by its own search's score.
double standing_of(int tier, double score, bool finalized) {
  score *= finalized ? 1 : tuning::kUnfinalizedHandicap;
  return score / (1 + score) - tier;
}

bool density_leads(const Scenes& scenes) {
  return scenes.shows_density() && DensitySearch::can_serve(scenes.outline().options);
}

}  // namespace

double fitness_of(const Scenes& scenes, const Code& code) {
  if (!density_leads(scenes)) return solution_of(scenes.outline(), code).fitness();
  const DensityScene& scene = scenes.density();
  std::int64_t drawings = 0;
  return DensityPolisher(scene.shades, scene.resolutions, drawings)
      .assess(scene.from_code(code))
      .fitness;
}

Island::Island(const Scenes& scenes, IslandContext& island)
    : scenes_(scenes),
      scene_(scenes.outline()),
      island_(island),
      density_leads_(density_leads(scenes)),
      outline_(scene_, island) {
  if (density_leads_) start_density();
  update_answer();
}

void Island::advance() {
  ++iteration_;
  if (wants_outline()) outline_.advance();
  if (wants_density()) {
    start_density();
    density_->advance();
  }
  hand_over();
  update_answer();
}

/// Closeness counts only where the outline has the detail to be evidence.
bool Island::outline_is(Closeness least) const {
  return outline_.best().closeness >= least && outline_is_evidence(scenes_, outline_.best());
}

bool Island::wants_outline() const {
  if (outline_.finished()) return false;
  if (!density_leads_) return true;
  if (density_->best().confirmed) return false;
  const bool is_sharp =
      scenes_.kind() == PictureKind::kShaded && scenes_.density().shades.blur == 0;
  const bool has_turn = iteration_ % tuning::kSecondSearchTurn == 0;
  if (is_sharp || outline_is(Closeness::kClose)) return has_turn || !is_explained();
  return has_turn && !is_explained() &&
         (scenes_.kind() == PictureKind::kGrainy || iteration_ > tuning::kHeadStart);
}

bool Island::wants_density() const {
  if (!DensitySearch::can_serve(scene_.options) || (density_ && density_->finished())) return false;
  if (density_leads_) return true;
  if (outline_is(Closeness::kExact) || !has_detail_for(scene_, 2)) return false;
  if (outline_is(Closeness::kClose)) return is_explained();
  // The outline is done, but is too noisy to be evidence.
  const bool needs_witness =
      outline_.best().closeness != Closeness::kRough && outline_.best().finalized;
  const bool has_turn = scenes_.has_fringe() || iteration_ % tuning::kSecondSearchTurn == 0;
  return is_explained() || needs_witness || (iteration_ > tuning::kHeadStart && has_turn);
}

void Island::start_density() {
  if (density_) return;
  density_.emplace(scenes_.density(), island_);
  // Any code will do as a start, but the outline's may have too many maps.
  Code code = scene_.to_code(outline_.best().code);
  code.maps.resize(std::min<std::size_t>(code.maps.size(), kernels::kMostDensityMaps));
  density_->consider(code, Closeness::kRough);
  if (density_leads_) handed_outline_ = outline_.best().score;
}

void Island::hand_over() {
  if (!density_) return;
  const Solution& outline = outline_.best();
  const bool is_exact = outline_is(Closeness::kExact);
  if (is_exact && !density_leads_) return;
  if (outline.score < tuning::kHandOverProgress * handed_outline_ || is_exact != handed_exact_) {
    handed_outline_ = outline.score;
    handed_exact_ = is_exact;
    const bool is_close = outline.closeness != Closeness::kRough;
    if (is_close || !is_explained())
      density_->consider(scene_.to_code(outline.code), is_exact   ? Closeness::kExact
                                                       : is_close ? Closeness::kClose
                                                                  : Closeness::kRough);
  }
  const DensitySearch::Best& density = density_->best();
  const bool outline_runs = !density_leads_ || wants_outline();
  if (outline_runs && density.score() < tuning::kHandOverProgress * handed_density_) {
    handed_density_ = density.score();
    outline_.consider(scenes_.density().to_code(density.solution.model.code));
  }
}

/// A code that may be the true one is never tamed: single dots, or a part out of sight, give even
/// that more mismatches than a blank picture has.
bool Island::is_far_off(bool by_density) const {
  if (by_density) return !is_explained() && density_->best().solution.fitness > tuning::kFarMisfit;
  const Solution& outline = outline_.best();
  if (outline_is(Closeness::kClose)) return false;
  return !has_detail_for(scene_, 2) ||
         outline.match.stray[0] > tuning::kFarStray + 2 * scene_.isolated_share;
}

void Island::update_answer() {
  // The tiers, from the best: the leading search's success, the other's, a close outline, and the
  // leading search's approximation.
  const Solution& outline = outline_.best();
  int outline_tier = density_leads_ ? -1 : 0, density_tier = density_leads_ ? 0 : -1;
  if (outline_is(Closeness::kClose)) outline_tier = 1;
  if (outline_is(Closeness::kExact)) outline_tier = density_leads_ ? 2 : 3;
  if (is_explained()) density_tier = density_leads_ ? 3 : 2;
  const bool by_density = density_tier > outline_tier;
  const double standing =
      by_density ? standing_of(density_tier, density_->best().score(), density_->best().finalized)
                 : standing_of(outline_tier, outline.score, outline.finalized);
  if (!(standing < standing_)) return;
  standing_ = standing;

  const Ifs<InCells> code =
      by_density ? scene_.from_code(scenes_.density().to_code(density_->best().solution.model.code))
                 : outline.code;
  answer_ = {scene_.to_code(code),
             by_density ? density_->best().solution.fitness : outline.fitness()};
  if (is_far_off(by_density)) answer_.code = tamed(answer_.code, scene_.problem.mesh);
  if (by_density != density_leads_) answer_.fitness = island_.evaluate(answer_.code);
  const std::vector<Color> colors = colors_of(scene_, code);
  for (std::size_t m = 0; m < colors.size(); ++m) answer_.code.maps[m].color = colors[m];
}

bool Island::finished() const {
  if (!density_leads_) {
    if (!outline_.finished()) return false;
    const bool is_settled =
        outline_is(Closeness::kClose) || outline_.best().closeness == Closeness::kRough;
    return (is_settled && !is_explained()) || !wants_density();
  }
  // An exact outline needs no density, if its shades are not the measure's.
  if (!is_explained() && outline_is(Closeness::kExact)) return outline_.finished();
  return density_->finished();
}

std::vector<Candidate> Island::emigrants(int /*count*/) const {
  Migrant migrant{outline_.emigrant()};
  if (density_) migrant.density = density_->best();
  return {{answer_.code, answer_.fitness, to_genes(to_bytes(migrant))}};
}

void Island::immigrate(const std::vector<Candidate>& migrants) {
  for (const Candidate& candidate : migrants) {
    if (candidate.genes.empty()) {
      outline_.consider(candidate.code);
      if (density_) density_->consider(candidate.code, Closeness::kRough);
      continue;
    }
    auto migrant = from_bytes<Migrant>(from_genes(candidate.genes));
    outline_.immigrate(std::move(migrant.outline));
    if (density_ && migrant.density) density_->immigrate(std::move(*migrant.density));
  }
  update_answer();
}

void Island::transfer(Archive& archive) {
  outline_.transfer(archive, answer_);
  if (archive.exhausted()) {
    // A checkpoint of ifsfit 0.1 ends here. Its code goes on as this island's outline.
    standing_ = handed_outline_ = std::numeric_limits<double>::infinity();
    return update_answer();
  }
  bool has_density = density_.has_value();
  archive(standing_, iteration_, handed_outline_, handed_density_, handed_exact_, has_density);
  if (!has_density) return;
  if (!density_) density_.emplace(scenes_.density(), island_);
  archive(*density_);
}

}  // namespace ifsfit::collage
