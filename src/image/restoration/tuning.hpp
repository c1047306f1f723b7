#pragma once

/// The tuned numbers of restoring a picture. Levels run from 0 to 255.
namespace ifsfit::restoration {

/// A smaller picture has too little free paper to tell it from the figure.
inline constexpr int kLeastSide = 96;

// Depth.

/// Samples that span fewer levels than this are stretched, as 12 bits in 16 are.
inline constexpr float kNarrowSpan = 128;
/// A background is exactly flat if this share of the pixels has its very value.
inline constexpr double kFlatBackgroundShare = 0.05;
/// On such a background, a mask that holds under this share of the ink is widened to hold this.
inline constexpr double kEnoughInk = 0.9, kNearlyAllInk = 0.995;

// A scanner's dark edge.

/// It is darker than this share of the paper, which must be at least this bright.
inline constexpr double kDarkEdge = 0.6;
inline constexpr int kLeastPaper = 96;
/// It runs along this share of a side, and is between so many pixels and this share deep.
inline constexpr double kEdgeLength = 0.4, kDeepestEdge = 0.15;
inline constexpr int kShallowestEdge = 4;
/// For this share of its length it ends within so many pixels of a straight line, with clear paper
/// beyond. An attractor's side has detail all along.
inline constexpr double kPlainEdgeShare = 0.85, kEdgeRoughness = 3;

// Paper.

/// Blocks along the longer side, and their least size. Each should span a chequer's two colours.
inline constexpr int kPaperBlocks = 20, kLeastBlock = 12;
/// Paper is even if this share of the outermost blocks has one flat colour,
inline constexpr double kFlatRing = 0.25;
/// and else uneven if the levels within a block, or between blocks, spread so far.
inline constexpr double kLeastGrain = 10, kLeastDrift = 12;
/// Or if one channel does by this much, in more steps than a few panels would give.
inline constexpr float kLeastColorDrift = 24;
inline constexpr unsigned kLeastColorSteps = 8;
/// Paper that is overexposed on one side is flat there, and must drift further.
inline constexpr double kDriftBesideWhite = 40;
/// No background spreads further within a block; a figure that fills the picture does.
inline constexpr double kMostGrain = 110;
/// Each round estimates the paper from the pixels that the last one left to it.
inline constexpr int kPaperRounds = 3;
/// Ink must be this much stronger than the paper's own variation, and cover at most this share.
inline constexpr double kInkOverGrain = 2.2, kMostInkShare = 0.75;
/// Somewhere a print steps by this share of its ink, within a pixel either way and one more for so
/// many of the side. Or the paper's second differences reach this on average.
inline constexpr double kSharpStep = 0.6, kNoisyPaper = 2;
inline constexpr int kSidePerBlurPixel = 400;
/// The figure begins at this factor over the paper's variation, and at this share of the ink. That
/// is a little under a half, since blur takes more from thin parts than it gives.
inline constexpr double kThresholdOverGrain = 1.35, kThresholdOfInk = 0.4;
/// With more than this share of the figure below that, it is a density, and keeps its faint parts.
inline constexpr double kFaintShareOfDensity = 0.6;
/// A print has one ink if this share of it is within this cosine of the strongest colour.
inline constexpr double kOneInkShare = 0.9, kOneInkCosine = 0.97;

// A photographed object.

/// It is this strong, and this share of it is solid.
inline constexpr int kLeastObjectContrast = 80;
inline constexpr double kSolidShare = 0.7;
/// Unlike paint, under this share of its pixels equal their neighbour.
inline constexpr double kMostFlatShare = 0.6;
/// Unlike a density, it keeps this share of its area when the threshold rises from 40 to 65%.
inline constexpr double kSharpEdgeShare = 0.7;
/// With this much colour, grey is its shadow, and a grey pixel has under this share of that.
inline constexpr int kColoredInk = 30;
inline constexpr double kShadowChroma = 0.3;

// Specks.

/// Cells along each side, in which specks are counted.
inline constexpr int kSpeckCells = 8;
/// A speck has under so many pixels, in a picture of 600.
inline constexpr double kLargestSpeck = 40;
/// So many cells must be free of the figure, with so many specks on average.
inline constexpr int kLeastFreeCells = 6;
inline constexpr double kLeastSpecksPerCell = 1.5;
/// Chance makes the variance of those counts equal their mean. A cloud's fringe has far more,
inline constexpr double kMostDispersion = 3;
/// and is denser near the figure than by this factor, and so many more for a figure's own dust.
inline constexpr double kMostCrowding = 2, kOwnDustPerCell = 25;

// Lettering.

/// A letter is at least so many pixels high, and at most this share of the picture.
inline constexpr int kLowestLetter = 5;
inline constexpr double kHighestLetter = 0.125;
/// A comma and a space leave a gap of up to so many heights.
inline constexpr int kWidestGap = 3;
/// A line has so many letters, of so many different weights. Copies in a row are all alike.
inline constexpr int kLeastLetters = 5, kLeastWeights = 3;
/// This share of its letters stands on one baseline, and is made of strokes.
inline constexpr double kOnBaseline = 0.7, kStrokeLetters = 0.6;
/// With more lines, or more of the ink in them, the figure itself is made of such rows.
inline constexpr int kMostLines = 8;
inline constexpr double kMostLetteringShare = 0.35;

}  // namespace ifsfit::restoration
