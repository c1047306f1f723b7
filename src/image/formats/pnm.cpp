#include <fmt/format.h>

#include <algorithm>

#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"
#include "image/formats/formats.hpp"

namespace ifsfit {
namespace {

[[noreturn]] void refuse_pnm(const std::string& cause) {
  throw InputError("the PNM is damaged: " + cause);
}

void skip_comment(std::string_view& unread) {
  if (!unread.starts_with('#')) return;
  unread.remove_prefix(std::min(unread.size(), unread.find_first_of("\n\r")));
}

/// The next decimal number. The bits of a plain PBM need no space between them: 1 digit.
std::int64_t take_number(std::string_view& unread, int most_digits = 15) {
  constexpr std::string_view kBlanks = " \t\n\r\f\v";
  for (skip_comment(unread); !unread.empty() && kBlanks.find(unread[0]) != kBlanks.npos;
       skip_comment(unread)) {
    unread.remove_prefix(1);
  }
  if (unread.empty()) refuse_pnm("it ends early");
  std::int64_t value = 0;
  int digits = 0;
  for (; digits < most_digits && !unread.empty() && unread[0] >= '0' && unread[0] <= '9';
       ++digits) {
    value = 10 * value + (unread[0] - '0');
    unread.remove_prefix(1);
  }
  if (digits == 0) refuse_pnm("a number is missing");
  return value;
}

int take_byte(std::string_view& unread) {
  if (unread.empty()) refuse_pnm("it ends early");
  const std::uint8_t byte = unread[0];
  unread.remove_prefix(1);
  return byte;
}

}  // namespace

Picture decode_pnm(std::string_view bytes) {
  take_byte(bytes);
  const int kind = take_byte(bytes) - '0';
  const bool plain = kind <= 3;
  const bool bits = kind % 3 == 1;
  const bool colored = kind % 3 == 0;
  const auto width = static_cast<double>(take_number(bytes));
  Picture picture{.size = checked_size(width, static_cast<double>(take_number(bytes)))};
  const std::int64_t white = bits ? 1 : take_number(bytes);
  if (white < 1 || white > 0xffff) refuse_pnm(fmt::format("its largest value is {}", white));
  if (!plain) {
    skip_comment(bytes);
    take_byte(bytes);
  }

  int packed = 0;
  const auto take_sample = [&](int column) -> std::uint8_t {
    std::int64_t value = 0;
    if (plain) {
      value = bits ? take_number(bytes, 1) : take_number(bytes);
    } else if (bits) {
      if (column % 8 == 0) packed = take_byte(bytes);
      value = packed >> (7 - column % 8) & 1;
    } else {
      value = take_byte(bytes);
      if (white > 255) value = value << 8 | take_byte(bytes);
    }
    if (value > white)
      refuse_pnm(fmt::format("a value of {} is over its largest, {}", value, white));
    if (white > 255) picture.fine.push_back(static_cast<float>(255.0 * value / white));
    return ((bits ? 1 - value : value) * 255 + white / 2) / white;
  };
  picture.pixels.reserve(std::min(picture.size.area(), 8 * bytes.size()));
  for (int y = 0; y < picture.size.height; ++y) {
    for (int x = 0; x < picture.size.width; ++x) {
      const std::uint8_t first = take_sample(x);
      picture.pixels.push_back(colored ? Color{first, take_sample(x), take_sample(x)}
                                       : Color{first, first, first});
    }
  }
  return picture;
}

std::string encode_ppm(const Picture& picture) {
  return fmt::format("P6\n{} {}\n255\n", picture.size.width, picture.size.height)
      .append(reinterpret_cast<const char*>(rgb_of(picture)), 3 * picture.pixels.size());
}

}  // namespace ifsfit
