#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <limits>
#include <numeric>
#include <span>

#include "render/grid_measure.hpp"
#include "render/kernels.hpp"

namespace ifsfit {
namespace {

/// The number of maps in a loop that takes any. For the usual few, the loops are compiled apart.
constexpr std::size_t kAnyMaps = 0;

/// Makes `values` hold at least `size`, and keeps what it has beyond.
template <class Value>
Value* with_room(std::vector<Value>& values, std::size_t size) {
  if (values.size() < size) values.resize(size);
  return values.data();
}

/// The layer, built only for the cells that mass reaches. They are numbered as they are met, which
/// keeps a round within the cache. Node 0 stands for all that lies beyond the mesh. `Node` is an
/// unsigned type that can count the mesh's cells; the narrower, the faster.
template <class Node>
class Layer {
 public:
  void run(const Code& code, const Mesh& mesh, const std::vector<Cell>& start, int rounds,
           GridMeasure& result) {
    reset(code, mesh);
    result.strays.clear();
    for (const Cell& cell : start) {
      const Node node =
          number(cell.row << shift_ | cell.column, numbers_.data(), cells_.data(), count_);
      masses_.resize(count_);
      masses_[node] += cell.mass;
    }
    switch (maps_.size()) {
      case 2:
        iterate<2>(rounds, result);
        break;
      case 3:
        iterate<3>(rounds, result);
        break;
      case 4:
        iterate<4>(rounds, result);
        break;
      default:
        iterate<kAnyMaps>(rounds, result);
    }
    list_cells(result);
  }

 private:
  void reset(const Code& code, const Mesh& mesh) {
    size_ = mesh.size;
    shift_ = std::bit_width(static_cast<unsigned>(size_.width - 1));
    numbers_.assign(static_cast<std::size_t>(size_.height) << shift_, 0);
    // `number` writes one entry too many, and `kernels::land` reads up to kLanes.
    with_room(cells_, size_.area() + 2 + kernels::kLanes);
    count_ = linked_ = 1;
    masses_.assign(1, 0);
    maps_.clear();
    shares_.clear();
    double sum = 0;
    for (const Map& map : code.maps) sum += map.probability;
    for (const Map& map : code.maps) {
      if (map.probability == 0) continue;
      Affine& in_cells = maps_.emplace_back(map.affine);
      in_cells.e *= mesh.scale;
      in_cells.f *= mesh.scale;
      shares_.push_back(map.probability / sum);
    }
  }

  template <std::size_t kMaps>
  void iterate(int rounds, GridMeasure& result) {
    for (int round = 0; round < rounds; ++round) {
      link_new_nodes<kMaps>(result);
      if (round == rounds - 1) rescale();
      push<kMaps>();
    }
  }

  /// The cell's node, which is `count` if the cell is new. No processor could predict that, so
  /// there is no branch.
  static Node number(std::int32_t cell, Node* numbers, std::int32_t* cells, std::size_t& count) {
    const std::size_t known = numbers[cell];
    const std::size_t is_new = known == 0;
    const auto node = static_cast<Node>(known | (-is_new & count));
    numbers[cell] = node;
    cells[count] = cell;
    count += is_new;
    return node;
  }

  template <std::size_t kMaps>
  void link_new_nodes(GridMeasure& result) {
    constexpr std::size_t kBatch = 16 * kernels::kLanes;  // keeps the landings in the nearest cache
    const std::size_t maps = kMaps == kAnyMaps ? maps_.size() : kMaps;
    const std::size_t end = count_;
    Node* link = with_room(links_, end * maps) + (linked_ - 1) * maps;
    std::int32_t* const landings = with_room(landings_, kBatch * maps);
    Node* const numbers = numbers_.data();
    std::int32_t* const cells = cells_.data();
    std::size_t count = count_;
    for (std::size_t first = linked_; first < end; first += kBatch) {
      const std::size_t batch = std::min(kBatch, end - first);
      for (std::size_t m = 0; m < maps; ++m) {
        kernels::land(maps_[m], {cells + first, batch, shift_}, size_, landings + m * kBatch);
      }
      for (std::size_t i = 0; i < batch; ++i) {
#pragma GCC unroll 4
        for (std::size_t m = 0; m < maps; ++m) {
          const std::int32_t landing = landings[m * kBatch + i];
          if (landing >= 0) [[likely]] {
            *link++ = number(landing, numbers, cells, count);
          } else {
            *link++ = 0;
            note_stray(maps_[m], cells[first + i], result);
          }
        }
      }
    }
    linked_ = end;
    count_ = count;
  }

  [[gnu::noinline]] void note_stray(const Affine& map, std::int32_t from,
                                    GridMeasure& result) const {
    const Cell cell = unpacked(from);
    result.note_stray(map({cell.column + 0.5, cell.row + 0.5}));
  }

  /// Makes what is left on the mesh the whole, so that where the mass started is forgotten.
  void rescale() {
    const double left = std::accumulate(masses_.begin() + 1, masses_.end(), 0.0);
    if (left > 0) {
      for (double& mass : masses_) mass /= left;
    }
    masses_[0] = left > 0 ? 0 : 1;
  }

  template <std::size_t kMaps>
  void push() {
    next_.resize(count_);
    double* const next = next_.data();
    std::memset(next, 0, count_ * sizeof(double));  // much faster than `assign`
    next[0] = masses_[0];
    const Node* link = links_.data();
    std::array<double, kMaps> shares;  // in registers
    std::copy_n(shares_.begin(), kMaps, shares.begin());
    for (const double mass : std::span(masses_).subspan(1, linked_ - 1)) {
      if constexpr (kMaps == kAnyMaps) {
        for (const double share : shares_) next[*link++] += share * mass;
      } else {
        for (const double share : shares) next[*link++] += share * mass;
      }
    }
    masses_.swap(next_);
  }

  void list_cells(GridMeasure& result) const {
    result.outside = masses_[0];
    result.cells.resize(count_);
    Cell* listed = result.cells.data();
    for (std::size_t node = 1, count = count_; node < count; ++node) {
      *listed = unpacked(cells_[node], masses_[node]);
      listed += listed->mass == 0 ? 0 : 1;
    }
    result.cells.resize(listed - result.cells.data());
  }

  Cell unpacked(std::int32_t cell, double mass = 0) const {
    return {cell & ((1 << shift_) - 1), cell >> shift_, mass};
  }

  Size size_;
  int shift_ = 0;  // a cell is row << shift | column
  std::vector<Affine> maps_;
  std::vector<double> shares_;
  std::vector<Node> numbers_;        // each cell's node, or 0
  std::vector<std::int32_t> cells_;  // each node's cell
  std::size_t count_ = 1;
  std::vector<Node> links_;  // from node 1 up to `linked_`, a destination for each map
  std::size_t linked_ = 1;
  std::vector<std::int32_t> landings_;
  std::vector<double> masses_;
  std::vector<double> next_;
};

}  // namespace

void push_measure(const Code& code, const Mesh& mesh, const std::vector<Cell>& start, int rounds,
                  GridMeasure& result) {
  thread_local Layer<std::uint16_t> small;
  thread_local Layer<std::uint32_t> large;
  if (mesh.size.area() <= std::numeric_limits<std::uint16_t>::max()) {
    small.run(code, mesh, start, rounds, result);
  } else {
    large.run(code, mesh, start, rounds, result);
  }
}

}  // namespace ifsfit
