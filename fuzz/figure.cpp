// The search for the figure, on a scene of rectangles and lines that the bytes describe, and the
// reader of --crop.
#include <cstdlib>

#include "ifsfit/base/error.hpp"
#include "ifsfit/image/target.hpp"
#include "image/figure.hpp"

using namespace ifsfit;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::size_t kShapeBytes = 6;
  constexpr int kLongestSide = 128;
  if (size < 2) return 0;
  try {
    parse_crop({reinterpret_cast<const char*>(data), size});
  } catch (const InputError&) {
  }
  Picture picture =
      Picture::filled({1 + data[0] % kLongestSide, 1 + data[1] % kLongestSide}, kWhite);
  for (std::size_t at = 2; at + kShapeBytes <= size; at += kShapeBytes) {
    const std::uint8_t* shape = data + at;
    const int left = shape[0] % kLongestSide, top = shape[1] % kLongestSide;
    const auto length = [](int byte) { return std::max(1, byte - 128); };  // often a line
    const Box box{left, top, left + length(shape[2]), top + length(shape[3])};
    for_each_pixel(box & Box::of(picture.size), [&](int x, int y) {
      picture.pixels[y * picture.size.width + x] = {shape[4], shape[4], shape[5]};
    });
  }
  try {
    const Target target = make_target(picture, "", {{{"image.clusters", 1}}});
    for (std::size_t at = 0; at < target.hidden.size(); ++at) {
      if (target.hidden[at] && target.labels[at]) std::abort();
    }
  } catch (const InputError&) {
  }
  return 0;
}
