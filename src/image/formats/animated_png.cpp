// libpng reads only an animation's first frame, so each of the others is handed to it as a file.

#include <zlib.h>

#include "ifsfit/base/error.hpp"
#include "image/formats/animation.hpp"
#include "image/formats/formats.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kPngSignatureBytes = 8;

/// Big-endian. `bytes` has four or more.
std::uint32_t leading_word(std::string_view bytes) {
  std::uint32_t word = 0;
  for (const char byte : bytes.substr(0, 4)) word = word << 8 | static_cast<std::uint8_t>(byte);
  return word;
}

std::string png_chunk(std::string_view type, std::string_view data) {
  const auto word = [](std::size_t value) {
    return std::string{static_cast<char>(value >> 24), static_cast<char>(value >> 16),
                       static_cast<char>(value >> 8), static_cast<char>(value)};
  };
  const std::string body = std::string(type).append(data);
  return word(data.size()) + body +
         word(crc32(0, reinterpret_cast<const Bytef*>(body.data()), body.size()));
}

struct PngAnimation {
  struct Part {
    std::string_view control;  ///< Empty for a first picture that is no part of the animation.
    std::string pixels;
  };
  std::string_view signature, header, exif;
  std::string palette;
  std::vector<Part> frames{1};

  explicit PngAnimation(std::string_view bytes) : signature(bytes.substr(0, kPngSignatureBytes)) {
    constexpr std::size_t kFraming = 12, kControlBytes = 26, kHeaderBytes = 13;
    for (bytes.remove_prefix(signature.size());
         bytes.size() >= kFraming && leading_word(bytes) <= bytes.size() - kFraming;) {
      const std::string_view type = bytes.substr(4, 4), data = bytes.substr(8, leading_word(bytes));
      bytes.remove_prefix(kFraming + data.size());
      if (type == "IHDR" && data.size() == kHeaderBytes) header = data;
      if (type == "eXIf") exif = data;
      if (type == "PLTE" || type == "tRNS") palette += png_chunk(type, data);
      if (type == "IDAT") frames.front().pixels += data;
      if (type == "fdAT" && data.size() >= 4) frames.back().pixels += data.substr(4);
      if (type != "fcTL" || data.size() != kControlBytes) continue;
      if (!frames.back().pixels.empty()) frames.emplace_back();
      frames.back().control = data;
    }
  }

  /// Whether the first picture only stands in for the animation, in viewers that cannot play it.
  bool has_hidden_default() const { return frames.size() > 1 && frames.front().control.empty(); }

  Picture decode(std::size_t index) const {
    if (index == frames.size() || header.empty()) throw InputError("the PNG is damaged");
    const Part& frame = frames[index];
    std::string own_header(header);
    if (index > 0) own_header.replace(0, 8, frame.control.substr(4, 8));
    Picture picture = decode_png(std::string(signature) + png_chunk("IHDR", own_header) + palette +
                                 png_chunk("IDAT", frame.pixels) + png_chunk("IEND", ""));
    if (picture.alpha.empty()) picture.alpha.assign(picture.size.area(), 255);
    return picture;
  }

  Patch draw(std::size_t index, Picture& screen) const {
    Picture part = decode(index);
    const std::string_view control = frames[index].control;
    const int disposal = control.empty() ? 1 : std::min<std::uint8_t>(control[24], 2);
    Patch patch{Box::of(part.size), static_cast<Patch::Disposal>(disposal)};
    if (index == 0) {
      screen = std::move(part);
      return patch;
    }
    const std::int64_t left = leading_word(control.substr(12)),
                       top = leading_word(control.substr(16));
    if (left + part.size.width > screen.size.width || top + part.size.height > screen.size.height)
      throw InputError("a frame reaches beyond the picture");
    const auto x = static_cast<int>(left), y = static_cast<int>(top);
    patch.box = {x, y, x + part.size.width, y + part.size.height};
    lay_over(part, patch.box, control[25] != 0, screen);
    return patch;
  }

  static void lay_over(const Picture& part, const Box& box, bool blends, Picture& screen) {
    screen.fine.clear();
    std::size_t from = 0;
    for_each_pixel(box, [&](int x, int y) {
      const std::size_t at = static_cast<std::size_t>(y) * screen.size.width + x;
      const Color color = part.pixels[from];
      const int above = part.alpha[from++],
                below = blends ? screen.alpha[at] * (255 - above) / 255 : 0;
      screen.alpha[at] = above + below;
      for (const auto channel : {&Color::red, &Color::green, &Color::blue}) {
        std::uint8_t& value = screen.pixels[at].*channel;
        value = below == 0 ? color.*channel
                           : (color.*channel * above + value * below) / (above + below);
      }
    });
  }
};

}  // namespace

Frame decode_png_frame(std::string_view bytes, int wanted) {
  Frame first{decode_png(bytes)};  // also checks the file up to its end
  // An animation control chunk stands before the first pixels.
  if (bytes.find("acTL") >= bytes.find("IDAT")) return first;
  const PngAnimation animation(bytes);
  Frame frame = choose_frame(
      [&] {
        return [&, next = std::size_t{0}](Picture& screen) mutable {
          if (next == 0 && animation.has_hidden_default())
            clear(animation.draw(next++, screen), screen);
          return animation.draw(next++, screen);
        };
      },
      wanted);
  if (wanted <= frame.count)
    frame.picture = upright(std::move(frame.picture), exif_orientation(animation.exif));
  return frame;
}

}  // namespace ifsfit
