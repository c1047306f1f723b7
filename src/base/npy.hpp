#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

namespace ifsfit {

/// An array of numbers or truth values in NumPy's .npy format. It refers to the file's bytes.
class NpyArray {
 public:
  static bool announced_by(std::string_view bytes) { return bytes.starts_with("\x93NUMPY"); }

  /// Throws InputError if the file is damaged, or holds anything else.
  explicit NpyArray(std::string_view bytes);

  const std::vector<std::size_t>& shape() const { return shape_; }
  std::size_t size() const { return size_; }
  /// NumPy's letter: b for truth values, i and u for whole numbers, f for reals.
  char kind() const { return kind_; }
  std::size_t item_bytes() const { return item_bytes_; }
  /// The last index runs fastest, however the file is ordered.
  double operator[](std::size_t index) const;

 private:
  std::vector<std::size_t> shape_;
  std::size_t size_ = 1;
  char kind_ = 0;
  std::size_t item_bytes_ = 0;
  bool big_endian_ = false;
  bool first_index_fastest_ = false;
  std::string_view data_;
};

/// The value of an IEEE 754 number of 16 bits.
double half_precision(unsigned bits);

}  // namespace ifsfit
