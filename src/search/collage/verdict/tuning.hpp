#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

/// The thresholds of the verdict. "Noise" is what two drawings of one code differ by.
namespace ifsfit::collage::tuning {

/// An exact fit has at most this share of stray outline, plus so many times the noise's,
inline constexpr double kExactStray = 0.002, kStrayNoiseFactor = 2;
/// and likewise of mismatches.
inline constexpr double kExactMismatch = 0.015, kMismatchNoiseFactor = 1.25;

/// A close fit has at most these shares of the outline more than 1, 2 and 4 cells off: a rim may be
/// rough, but no part may be missing, however thin.
inline constexpr std::array kCloseStray{0.04, 0.015, 0.002};
/// Enough maps come within a cell of anything, so a longer code than this must also keep its
/// mismatches under this share, plus the noise's.
inline constexpr std::size_t kShortCode = 12;
inline constexpr double kLongCodeMismatch = 0.06;

/// If this share of the picture is within a cell of the figure, any code matches it.
inline constexpr double kFillsPicture = 0.98;

/// An outline is evidence if it has this many cells of detail for each map: 20 for each number. A
/// picture of 32 pixels has too few for any code.
inline constexpr double kDetailPerMap = 120;
/// Above this share of stray outline it needs so many times more: a few maps come that near to a
/// small serrated shape.
inline constexpr double kRoughRim = 0.02;
inline constexpr std::size_t kRoughRimDetailFactor = 3;
/// Noise can excuse any number of stray cells. Above this share, the density must decide instead.
inline constexpr double kMostStrayAsEvidence = 0.06;
/// A close outline does not count if a shaded picture's densities agree less than this.
inline constexpr double kLeastAgreement = 0.7;

// The density's leftover. For true codes of the benchmark's kinds, the figures in brackets are
// usual.

/// It is noise if it is this white (0.2 to 1.5; a sharpened picture's finest octave is weak), and
/// at most this much of the detail (under 0.013).
inline constexpr double kMostStructure = 1.6, kMostUnexplained = 0.02;
/// Or if it is this little, white or not: no exposure follows an anti-aliased picture exactly.
inline constexpr double kNegligibleLeftover = 0.005;
/// The finest octave may keep this much (under 0.04), beyond so many times the grain. That allows
/// for the noise of our own drawing.
inline constexpr double kMostUnexplainedFine = 0.06, kGrainAllowance = 1.5;
/// No part may be missing: at most this much ink (under 0.002) lies where the shades differ by so
/// many standard deviations of the noise, and by this share of themselves.
inline constexpr double kMostMisplaced = 0.01, kClearDeviations = 4, kClearShadeGap = 0.25;

// The density's detail.

/// The bits that a code must explain for each map. Soft blots and tiny photographs reach 85, and a
/// blurred density of 128 pixels 120 to 900.
inline constexpr double kBitsPerMap = 130;
/// A cut-off figure needs more, since a longer code can draw just the part that shows. So does a
/// leftover that is slight but not white: on a few thin strokes, wrong maps leave as little.
inline constexpr double kBitsPerMapIfDoubtful = 400;
/// A figure is even if this share of its ink is within this share of one shade. Only its edge then
/// tells anything, and noise makes a plain edge look detailed, so it needs more bits.
inline constexpr double kMostlyEven = 0.55, kEvenShade = 0.15, kBitsPerMapIfEven = 500;
/// A number counts for four bits at most, so a small picture without noise stays small.
inline constexpr double kMostPowerRatio = 256;
/// Powers and directions are averaged over this many times an octave's own variance.
inline constexpr double kLocalWindow = 2;
/// Gradients that agree this well, from 0 to 1, are a plain edge or line.
inline constexpr double kPlainShadeCoherence = 0.75;
/// With fewer cells than this for each map, even a perfect fit would hardly have the bits.
inline constexpr double kCellsPerMap = 40;

// The points behind the reported metrics.

/// They leave the usual number for this gain in IoU.
inline constexpr double kClearIouGain = 0.05;
/// Enough to fill any small picture's figure, and the most that are drawn for any.
inline constexpr std::int64_t kPlentyOfPoints = 1'000'000;
inline constexpr double kMostReportedPoints = 1e7;

}  // namespace ifsfit::collage::tuning
