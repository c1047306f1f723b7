#include "contour/matcher.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "ifsfit/base/portable_math.hpp"

namespace ifsfit::contour {
namespace {

constexpr std::size_t kOffersKept = 12;
/// Sources in use that are tried on every segment, whatever the index says.
constexpr std::size_t kFavourites = 192;
/// What the file spends, roughly, on a new source's chord and bow, and on a free column.
constexpr double kSourceBits = 9;
constexpr double kColumnBits = 5;
/// The first pass takes new sources at a discount, since later segments will share their cost.
constexpr std::array kNewSourceShares{0.7, 1.0, 1.0};

double bits_to_tell(double choices) { return portable::log(choices) / std::numbers::ln2; }

}  // namespace

Matcher::Matcher(const std::vector<Contour>& contours, int length, const EncodeOptions& options,
                 int precision)
    : index_(contours, length, options.stride, options.linearity),
      precision_(precision),
      bit_price_(options.bit_price.value_or(default_bit_price(options.segment))),
      candidates_(options.candidates) {}

std::optional<Matcher::Offer> Matcher::offer(int source, const Profile& profile,
                                             const Request& request, double line_error,
                                             double to_beat) const {
  const Fit fit(profile, request.stretch, line_error);
  const Point best = fit.best_column();
  if (fit.error(best) >= to_beat || std::abs(best.x) + std::abs(best.y) > 2) return {};
  const double step = column_step(index_.source(source).bow, precision_);
  const Pixel column{static_cast<int>(std::lround(best.x / step)),
                     static_cast<int>(std::lround(best.y / step))};
  const Affine matrix =
      matrix_of({index_.source(source), column}, request.stretch.chord, precision_);
  const double error = fit.error({column.x * step, column.y * step});
  if (error >= to_beat || matrix.contractivity() > request.gain) return {};
  return Offer{error, source, column};
}

std::vector<Matcher::Offer> Matcher::nearest_offers(const Request& request) const {
  const double line_error = request.stretch.line_error();
  std::vector<Offer> offers;
  for (const int source : index_.candidates(request.stretch, request.gain, candidates_)) {
    const double to_beat = offers.size() < kOffersKept ? line_error : offers.back().error;
    if (const auto made = offer(source, index_.profile(source), request, line_error, to_beat)) {
      offers.insert(std::ranges::upper_bound(offers, made->error, {}, &Offer::error), *made);
      if (offers.size() > kOffersKept) offers.pop_back();
    }
  }
  return offers;
}

double Matcher::reuse_bits(int count) const { return bits_to_tell((total_uses_ + 1.0) / count); }

Matcher::Offer Matcher::cheapest(const Request& request, const std::vector<Offer>& nearest,
                                 double new_source_bits) const {
  const double line_error = request.stretch.line_error();
  Offer best{line_error, -1, {}};
  double least_cost = line_error - bit_price_ * kColumnBits;
  for (const Offer& made : nearest) {
    const auto use = uses_.find(made.source);
    const bool in_use = use != uses_.end() && use->second.count > 0;
    const double cost =
        made.error + bit_price_ * (in_use ? reuse_bits(use->second.count) : new_source_bits);
    if (cost < least_cost) std::tie(best, least_cost) = std::pair(made, cost);
  }
  int priced_count = 0;
  double price = 0;
  for (const auto* favourite : favourites_) {
    const auto& [source, use] = *favourite;
    if (use.count == 0) continue;
    if (use.count != priced_count) price = bit_price_ * reuse_bits(priced_count = use.count);
    if (price >= least_cost) continue;
    if (const auto made = offer(source, use.profile, request, line_error, least_cost - price)) {
      std::tie(best, least_cost) = std::pair(*made, made->error + price);
    }
  }
  return best;
}

void Matcher::count_use(int source, int change) {
  if (source < 0) return;
  auto use = uses_.find(source);
  if (use == uses_.end()) {
    use = uses_.emplace(source, Use{index_.profile(source)}).first;
    if (favourites_.size() < kFavourites) favourites_.push_back(&*use);
  }
  use->second.count += change;
  total_uses_ += change;
}

void Matcher::rank_favourites() {
  std::erase_if(uses_, [](const auto& use) { return use.second.count == 0; });
  favourites_.clear();
  for (const auto& use : uses_) favourites_.push_back(&use);
  std::ranges::stable_sort(favourites_, std::greater(),
                           [](const auto* use) { return use->second.count; });
  favourites_.resize(std::min(favourites_.size(), kFavourites));
}

std::vector<Choice> Matcher::choose(const std::vector<Request>& requests) {
  std::vector<std::vector<Offer>> nearest;
  for (const Request& request : requests) nearest.push_back(nearest_offers(request));
  const double new_source_bits = bits_to_tell(index_.size() + 1) + kSourceBits;
  std::vector<Offer> taken(requests.size(), {0, -1, {}});
  for (const double share : kNewSourceShares) {
    rank_favourites();
    for (std::size_t i = 0; i < requests.size(); ++i) {
      count_use(taken[i].source, -1);
      taken[i] = cheapest(requests[i], nearest[i], share * new_source_bits);
      count_use(taken[i].source, +1);
    }
  }
  std::vector<Choice> choices;
  for (const auto& [error, source, column] : taken) {
    choices.push_back({.error = error});
    if (source >= 0) choices.back().match = {index_.source(source), column};
  }
  return choices;
}

}  // namespace ifsfit::contour
