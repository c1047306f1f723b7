#pragma once

#include <array>
#include <cstddef>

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

}  // namespace ifsfit::collage::tuning
