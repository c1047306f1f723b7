#include "contour/container.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/hash.hpp"
#include "contour/code.hpp"
#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit::contour {
namespace {

constexpr std::string_view kSignature = "IFSC";
constexpr char kVersion = 1;
constexpr std::size_t kChecksumBytes = 8;
/// A file's name has at most 255 bytes, and ".png" takes four.
constexpr int kLongestName = 251;

enum ShapeField {
  kShapeCount,
  kSharedPrefix,
  kNameLength,
  kLetter,
  kSameSize,
  kSide,
  kContourCount,
  kPointCount
};

std::string checksum_of(std::string_view bytes) {
  const std::uint64_t hash = Hash().add(bytes).value();
  std::string checksum;
  for (std::size_t i = 0; i < kChecksumBytes; ++i) checksum += static_cast<char>(hash >> 8 * i);
  return checksum;
}

void transfer_name(RangeCoder& coder, std::string& name, const std::string& previous) {
  if (name.size() > kLongestName) {
    throw InputError(fmt::format("the name {} is over {} bytes long", name, kLongestName));
  }
  const auto common = std::ranges::mismatch(name, previous).in1 - name.begin();
  const int shared = coder.number({kSharedPrefix}, static_cast<int>(common));
  const int length = coder.number({kNameLength}, static_cast<int>(name.size()));
  require_sound(
      length >= 1 && length <= kLongestName && shared <= length && shared <= std::ssize(previous),
      "a shape's name has an impossible length");
  name.resize(length);
  name.replace(0, shared, previous, 0, shared);
  for (int i = shared; i < length; ++i) {
    name[i] = static_cast<char>(coder.symbol({kLetter}, static_cast<std::uint8_t>(name[i]), 256));
  }
  // With an extension added, any other name stays inside the folder.
  require_sound(name.find_first_of(std::string_view("/\0", 2)) == std::string::npos,
                "a shape's name is not a plain file name");
}

void transfer_size(RangeCoder& coder, Size& size, Size previous) {
  if (coder.flag({kSameSize}, size == previous)) {
    size = previous;
  } else {
    size.width = coder.number({kSide}, size.width);
    size.height = coder.number({kSide}, size.height);
  }
  require_sound(size.area() > 0 && size.longer_side() <= kMaxSide && size.area() <= kMaxPixels,
                "a picture has an impossible size");
}

}  // namespace

void require_sound(bool sound, const char* fault) {
  if (!sound) throw InputError(std::string("it is damaged: ") + fault);
}

std::string sealed(std::string_view payload) {
  const std::string bytes = std::string(kSignature) + kVersion + std::string(payload);
  return bytes + checksum_of(bytes);
}

std::string_view unsealed(std::string_view bytes) {
  if (bytes.empty()) throw InputError("the file is empty");
  if (!kSignature.starts_with(bytes.substr(0, kSignature.size()))) {
    throw InputError("it is not a contour file, or its first bytes are damaged");
  }
  if (bytes.size() < kHeadBytes + kChecksumBytes) throw InputError("it is truncated");
  const std::string_view body = bytes.substr(0, bytes.size() - kChecksumBytes);
  if (!bytes.ends_with(checksum_of(body))) {
    throw InputError("it is truncated or damaged: its checksum does not match");
  }
  if (const char version = bytes[kSignature.size()]; version != kVersion) {
    throw InputError(fmt::format("it has format {}, and this ifsfit reads only format {}",
                                 static_cast<std::uint8_t>(version), int{kVersion}));
  }
  return body.substr(kHeadBytes);
}

void transfer_catalogue(RangeCoder& coder, std::vector<Shape>& shapes,
                        std::vector<ContourHead>& heads) {
  const int count = coder.number({kShapeCount}, static_cast<int>(shapes.size()));
  std::set<std::string> names;
  Shape previous;
  std::size_t next_head = 0;
  std::int64_t points = 0;
  for (int number = 0; number < count; ++number) {
    Shape& shape = element(shapes, number);
    transfer_name(coder, shape.name, previous.name);
    require_sound(names.insert(shape.name).second, "two shapes have one name");
    transfer_size(coder, shape.size, previous.size);
    shape.contours = coder.number({kContourCount}, shape.contours);
    for (int i = 0; i < shape.contours; ++i) {
      ContourHead& head = element(heads, next_head++);
      head.picture = shape.size;
      head.start.x = coder.uniform(head.start.x, shape.size.width);
      head.start.y = coder.uniform(head.start.y, shape.size.height);
      head.points = coder.number({kPointCount}, head.points - 1) + 1;
      points += head.points;
      require_sound(points <= kMaxPoints, "its contours have too many points");
    }
    previous = shape;
  }
}

}  // namespace ifsfit::contour
