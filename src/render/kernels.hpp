#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "ifsfit/ifs/code.hpp"

/// The SIMD loops, dispatched at run time. They work on a fixed number of logical lanes, without
/// fused multiply-adds, so every target gives the same bits.
namespace ifsfit::kernels {

inline constexpr int kWalkers = 32;
/// Stamps cover points in multiples of this.
inline constexpr int kLanes = 16;
inline constexpr int kMostStampPoints = 2048;

struct FloatMap {
  float a, b, c, d, e, f;
};

/// A map, taken by walkers whose random number is at least `from` and below the next map's.
struct Choice {
  FloatMap map;
  float from;
};

struct Walk {
  std::span<const Choice> choices;
  const float* randoms;  ///< kWalkers for each step, burn-in included.
  float start_x, start_y;
  int burn_in;
  int steps;
};

/// Plays the chaos game, and writes kWalkers points for each step after the burn-in.
void walk(const Walk& game, float* x, float* y);

/// Plots the image under `map`, in cells, of `count` points from `first` on.
struct Stamp {
  FloatMap map;
  int first;
  int count;
};

struct Grid {
  std::uint8_t* cells;  ///< With one spare cell after the last row, for points that miss.
  int width;
  int height;
};

struct Plotted {
  std::int64_t missed = 0;  ///< Points beyond the grid.
  int first_row = 0;        ///< Rows outside [first_row, end_row) were not touched.
  int end_row = 0;
  int first_column = 0;  ///< Nor were columns outside [first_column, end_column).
  int end_column = 0;
};

Plotted plot(std::span<const Stamp> stamps, const float* x, const float* y, const Grid& grid);

/// Rows of cells whose width is a multiple of 64.
struct Block {
  const std::uint8_t* cells;
  std::size_t pitch;
};

/// Counts the cells that are not 0 in both blocks.
std::int64_t count_common(Block one, Block other, int width, int height);

/// Counts the cells that are not 0, and zeroes them, in `rows` runs of `size` that start `pitch`
/// apart. `size` is a multiple of 64.
std::int64_t count_and_clear(std::uint8_t* cells, std::size_t size, int rows = 1,
                             std::size_t pitch = 0);

/// Cells of a grid, each as row << shift | column.
struct PackedCells {
  const std::int32_t* cells;
  std::size_t count;
  int shift;
};

/// For each cell, writes the cell under the image of its centre, or -1 if that is beyond `size`.
/// Reads and writes up to the next multiple of kLanes.
void land(const Affine& map, PackedCells from, Size size, std::int32_t* landings);

}  // namespace ifsfit::kernels
