#include "contour/encode.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "contour/decode.hpp"
#include "contour/matcher.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit::contour {
namespace {

/// A map's gain is its largest singular value.
constexpr double kMaxGain = 0.95;
/// A point's image is that of a difference of two, so a gain below 1/2 can only shrink errors.
constexpr double kSafeGain = 0.49;
/// A segment that does not settle is matched again, with this share of its map's gain.
constexpr double kGainCut = 0.85;
/// No shorter segment is worth a source.
constexpr int kShortestMatched = 4;
/// Specks and pinholes up to this many points are kept exactly; any error would wipe them out.
constexpr int kTinyContour = 24;
/// A point nearer than this to its original rounds to it.
constexpr double kExact = 0.499;
/// Decoding converges if no point moves farther than kStill pixels in this iteration. To force it
/// to settle sooner costs more error, through worse matches, than it saves.
constexpr int kLateIteration = 16;
constexpr double kStill = 0.02;

/// A segment while it is being worked on.
struct Piece {
  int first;
  int length;
  double gain = kMaxGain;
  bool decided = false;
  std::optional<Match> match;
};

std::array<Piece, 2> halves_of(const Piece& piece) {
  const int half = piece.length / 2;
  return {Piece{piece.first, half}, Piece{piece.first + half, piece.length - half}};
}

/// The largest distance between the two within a piece.
double farthest(const Outline& one, const Outline& other, const Piece& piece) {
  double largest = 0;
  for (int at = piece.first; at < piece.first + piece.length; ++at) {
    largest = std::max(largest, squared_distance(one[at], other[at]));
  }
  return std::sqrt(largest);
}

/// Whether a clearly bent segment got no source that takes away most of a line's error.
bool is_misfit(const Stretch& stretch, const Choice& choice) {
  const double points = static_cast<double>(stretch.offsets.size());
  return choice.error > std::max(points, stretch.line_error() / 2);
}

class Encoder {
 public:
  Encoder(const ShapeSet& set, const EncodeOptions& options)
      : set_(set), options_(options), code_{options.segment, options.stride} {
    code_.precision = std::clamp(options.segment, 8, 64);
    code_.shapes = set.shapes;
    for (const Contour& contour : set.contours) {
      std::vector<Piece>& pieces = pieces_.emplace_back();
      const int points = static_cast<int>(contour.size());
      int first = 0;
      for (const int length : segment_lengths(points, options.segment)) {
        if (points <= kTinyContour) {
          add_exact_lines(contour, {first, length}, pieces);
        } else {
          pieces.push_back({first, length});
        }
        first += length;
      }
    }
  }

  ContourCode run() {
    do {
      do {
        match_undecided();
        if (options_.after_round) options_.after_round(share_decided());
      } while (halve_misfits());
      assemble();
    } while (reopen_faulty());
    return code_;
  }

 private:
  static void add_exact_lines(const Contour& contour, Piece piece, std::vector<Piece>& pieces) {
    const auto is_near = [](Point offset) {
      return squared_distance(offset, {}) < kExact * kExact;
    };
    if (std::ranges::all_of(Stretch(contour, piece.first, piece.length).offsets, is_near)) {
      pieces.push_back({.first = piece.first, .length = piece.length, .decided = true});
      return;
    }
    for (const Piece& half : halves_of(piece)) add_exact_lines(contour, half, pieces);
  }

  double share_decided() const {
    double decided = 0, all = 0;
    for (const std::vector<Piece>& pieces : pieces_) {
      decided += static_cast<double>(std::ranges::count(pieces, true, &Piece::decided));
      all += static_cast<double>(pieces.size());
    }
    return all > 0 ? decided / all : 1;
  }

  void match_undecided() {
    std::map<int, std::pair<std::vector<Piece*>, std::vector<Request>>> by_length;
    for (std::size_t number = 0; number < pieces_.size(); ++number) {
      for (Piece& piece : pieces_[number]) {
        if (piece.decided) continue;
        Stretch stretch(set_.contours[number], piece.first, piece.length);
        piece.match.reset();
        piece.decided =
            piece.length < kShortestMatched || stretch.nonlinearity() <= options_.linearity;
        if (piece.decided) continue;
        by_length[piece.length].first.push_back(&piece);
        by_length[piece.length].second.push_back({std::move(stretch), piece.gain});
      }
    }
    for (const auto& [length, group] : by_length) {
      const auto& [pieces, requests] = group;
      Matcher& matcher =
          matchers_.try_emplace(length, set_.contours, length, options_, code_.precision)
              .first->second;
      const std::vector<Choice> choices = matcher.choose(requests);
      for (std::size_t i = 0; i < pieces.size(); ++i) {
        pieces[i]->match = choices[i].match;
        pieces[i]->decided = !is_misfit(requests[i].stretch, choices[i]);
      }
    }
  }

  /// Halves the pieces that matching left undecided. Returns whether there was any.
  bool halve_misfits() {
    bool halved = false;
    for (std::size_t number = 0; number < pieces_.size(); ++number) {
      std::vector<Piece> next;
      for (const Piece& piece : pieces_[number]) {
        halved = halved || !piece.decided;
        if (piece.decided) {
          next.push_back(piece);
        } else if (matchers_.at(piece.length).has_sources()) {
          for (const Piece& half : halves_of(piece)) next.push_back(half);
        } else {
          add_exact_lines(set_.contours[number], piece, next);
        }
      }
      pieces_[number] = std::move(next);
    }
    return halved;
  }

  void assemble() {
    code_.contours.assign(pieces_.size(), {});
    for (std::size_t number = 0; number < pieces_.size(); ++number) {
      for (const Piece& piece : pieces_[number]) {
        code_.contours[number].push_back(
            {set_.contours[number][piece.first], piece.length, piece.match});
      }
    }
  }

  /// Decodes, and reopens each piece that does not settle or is too far out. A gain only falls and
  /// a piece only shrinks, so the rounds come to an end. Returns whether there was any.
  bool reopen_faulty() {
    Decoder decoder(code_);
    const std::vector<Outline> standard = decoder.advance(kIterations);
    const std::vector<Outline> before = decoder.advance(kLateIteration - kIterations - 1);
    const std::vector<Outline>& late = decoder.advance(1);
    bool reopened = false;
    for (std::size_t number = 0; number < pieces_.size(); ++number) {
      const Outline original = outline_of(set_.contours[number]);
      std::vector<Piece> next;
      for (std::size_t i = 0; i < pieces_[number].size(); ++i) {
        const Piece& piece = pieces_[number][i];
        const auto apart = [&](const Outline& one, const Outline& other) {
          return farthest(one, other, piece);
        };
        const Pixel chord = chord_of(code_.contours[number], i);
        const double gain =
            piece.match ? matrix_of(*piece.match, chord, code_.precision).contractivity() : 0;
        if (options_.max_error && std::max(apart(standard[number], original),
                                           apart(late[number], original)) > *options_.max_error) {
          for (const Piece& half : halves_of(piece)) next.push_back(half);
        } else if (gain > kSafeGain && apart(before[number], late[number]) > kStill) {
          next.push_back({piece.first, piece.length, std::max(kSafeGain, kGainCut * gain)});
        } else {
          next.push_back(piece);
        }
        reopened = reopened || !next.back().decided;
      }
      pieces_[number] = std::move(next);
    }
    return reopened;
  }

  const ShapeSet& set_;
  const EncodeOptions& options_;
  ContourCode code_;
  std::vector<std::vector<Piece>> pieces_;
  std::map<int, Matcher> matchers_;
};

}  // namespace

// A segment's summed error grows at least with the square of its length.
double default_bit_price(int segment) { return segment * segment / 2048.0; }

ContourCode encode(const ShapeSet& set, const EncodeOptions& options) {
  std::int64_t points = 0;
  for (const Contour& contour : set.contours) points += std::ssize(contour);
  if (points > kMaxPoints) {
    throw InputError(fmt::format("the shapes have {} contour points, over the limit of {} a file",
                                 points, kMaxPoints));
  }
  return Encoder(set, options).run();
}

}  // namespace ifsfit::contour
