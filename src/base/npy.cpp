#include "base/npy.hpp"

#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <limits>

#include "base/text.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit {
namespace {

[[noreturn]] void refuse_npy(const char* cause) {
  throw InputError(std::string("the NumPy file is damaged: ") + cause);
}

std::uint64_t unsigned_in(std::string_view bytes, bool big_endian) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i)
    value = value << 8 | static_cast<std::uint8_t>(bytes[big_endian ? i : bytes.size() - 1 - i]);
  return value;
}

/// What follows the key's colon in the header, which is a Python dictionary.
std::string_view after_key(std::string_view header, std::string_view key) {
  const std::size_t colon = header.find(':', header.find(key));
  if (colon == header.npos) refuse_npy("its header lacks a field");
  return trimmed(header.substr(colon + 1));
}

std::size_t whole_number_in(std::string_view text) {
  std::size_t value = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), value).ec != std::errc())
    refuse_npy("its header has a wrong number");
  return value;
}

}  // namespace

NpyArray::NpyArray(std::string_view bytes) {
  constexpr std::size_t kVersionAt = 6, kLengthAt = 8, kMostDimensions = 8;
  if (bytes.size() < kLengthAt + 4) refuse_npy("it ends early");
  const std::size_t length_bytes = bytes[kVersionAt] == 1 ? 2 : 4;
  const std::size_t length = unsigned_in(bytes.substr(kLengthAt, length_bytes), false);
  bytes.remove_prefix(kLengthAt + length_bytes);
  if (bytes.size() < length) refuse_npy("it ends early");
  const std::string_view header = bytes.substr(0, length);
  data_ = bytes.substr(length);

  const std::string_view type = after_key(header, "descr");  // as '<f8'
  kind_ = type.size() > 3 && type[0] != '[' ? type[2] : '?';
  if (std::string_view("biuf").find(kind_) == std::string_view::npos)
    throw InputError("the NumPy array holds objects, records, texts or complex numbers");
  big_endian_ = type[1] == '>';
  item_bytes_ = whole_number_in(type.substr(3));
  if (!std::has_single_bit(item_bytes_) || item_bytes_ > 8 || (kind_ == 'f' && item_bytes_ == 1))
    throw InputError("the NumPy array's numbers must have 8, 16, 32 or 64 bits");
  first_index_fastest_ = after_key(header, "fortran_order").starts_with("True");

  std::string_view extents = after_key(header, "shape");
  take_until(extents, "(");
  for (extents = take_until(extents, ")"); !trimmed(extents).empty();) {
    shape_.push_back(whole_number_in(trimmed(take_until(extents, ","))));
    if (shape_.size() > kMostDimensions)
      throw InputError("the NumPy array has too many dimensions");
    if (shape_.back() == 0) throw InputError("the NumPy array is empty");
    if (shape_.back() > data_.size() / size_) refuse_npy("it ends early");
    size_ *= shape_.back();
  }
  if (size_ > data_.size() / item_bytes_) refuse_npy("it ends early");
}

double NpyArray::operator[](std::size_t index) const {
  if (first_index_fastest_) {
    std::size_t stored = 0;
    for (auto extent = shape_.rbegin(); extent != shape_.rend(); index /= *extent++)
      stored = stored * *extent + index % *extent;
    index = stored;
  }
  const std::uint64_t bits =
      unsigned_in(data_.substr(index * item_bytes_, item_bytes_), big_endian_);
  if (kind_ == 'i') {
    const std::size_t unused = 64 - 8 * item_bytes_;
    return static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused);
  }
  if (kind_ != 'f') return static_cast<double>(bits);
  if (item_bytes_ == 2) return half_precision(static_cast<unsigned>(bits));
  return item_bytes_ == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                          : std::bit_cast<double>(bits);
}

double half_precision(unsigned bits) {
  const int exponent = static_cast<int>(bits >> 10 & 31), fraction = static_cast<int>(bits & 1023);
  if (exponent == 31) return std::numeric_limits<double>::quiet_NaN();
  const double size =
      exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25);
  return (bits & 0x8000) != 0 ? -size : size;
}

}  // namespace ifsfit
