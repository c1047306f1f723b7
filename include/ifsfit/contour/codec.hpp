#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ifsfit/image/picture.hpp"

// The codec of `ifsfit contours`; docs/contours.md explains its terms.

namespace ifsfit {

struct NamedShape {
  std::string name;  ///< Unique in its set, and fit to be a file's name.
  Picture picture;   ///< A dark shape on a light ground.
};

struct ContourEncodeOptions {
  int segment = 16;        ///< Contour points in a segment.
  int stride = 8;          ///< Points between the starts of sources.
  double linearity = 0.5;  ///< Up to which a segment is stored as a line.
  /// Halves segments until no decoded point is farther than this many pixels from its original.
  std::optional<double> max_error;
  /// The summed squared error that saving one bit is worth. 0 takes each best fit.
  std::optional<double> bit_price;
  bool invert = false;  ///< The shapes are light on a dark ground.
  /// Called after each round of matching, with the share of the segments that is settled.
  std::function<void(double share_done)> on_progress;
  std::function<bool()> cancelled;  ///< Asked as often.
};

/// The bytes of a contour file; nothing if it was cancelled. Throws InputError.
std::optional<Bytes> encode_contours(const std::vector<NamedShape>& shapes,
                                     const ContourEncodeOptions& options = {});

struct ContourDecodeOptions {
  double scale = 1;
  double degrees = 0;               ///< Anticlockwise.
  std::optional<int> iterations;    ///< By default 5, and one more for each doubling of the scale.
  std::vector<std::string> shapes;  ///< By name; all by default.
  /// Called after each shape.
  std::function<void(double share_done)> on_progress;
  std::function<bool()> cancelled;  ///< Asked as often.
};

struct DecodedShape {
  std::string name;
  /// Closed. The pixel in column x and row y has its centre at (x + ½, y + ½).
  std::vector<std::vector<Point>> outlines;
  Picture picture;  ///< Black on white.
  std::string svg;
};

/// Nothing if it was cancelled. Throws InputError.
std::optional<std::vector<DecodedShape>> decode_contours(std::string_view bytes,
                                                         const ContourDecodeOptions& options = {});

}  // namespace ifsfit
