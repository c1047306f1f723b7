#pragma once

#include <cstddef>

/// The tuned numbers of an island's schedule.
namespace ifsfit::collage::tuning {

/// Rounds of destroy and repair in an iteration: about as long as polishing one collage takes.
inline constexpr int kCoverRounds = 12;
/// So many recent collages are not polished again.
inline constexpr std::size_t kRememberedCollages = 8;
/// A score below this share of the best is clear progress, and renews the patience.
inline constexpr double kClearProgress = 0.85;
/// The colours guide the search for so many iterations after progress, and then once in so many.
inline constexpr int kColorIterations = 4;

// Idle iterations that end the search. After a close fit: a few for each map, to find an exact one.
inline constexpr int kCloseWait = 10, kCloseWaitPerMap = 3;
// After an exact fit: one for each map up to a limit, to find a shorter code, and more if the
// colours may call for a longer one.
inline constexpr int kExactWait = 2, kMostExactWaitForMaps = 12, kExactWaitForColors = 8;

/// An island that is done ends the run. Another island's code, which has not had its last polish,
/// must not win then by a hair, so it ranks this much worse.
inline constexpr double kUnfinalizedHandicap = 1.3;

}  // namespace ifsfit::collage::tuning
