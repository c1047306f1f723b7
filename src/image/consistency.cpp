#include <fmt/format.h>

#include <algorithm>

#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"
#include "image/retarget.hpp"

namespace ifsfit {
namespace {

void require_one_each(const char* what, std::size_t count, Size size, bool optional) {
  if (count == size.area() || (optional && count == 0)) return;
  throw InputError(fmt::format("a picture of {} x {} needs {} {}, but has {}", size.width,
                               size.height, size.area(), what, count));
}

}  // namespace

void require_consistent(const Picture& picture) {
  checked_size(picture.size.width, picture.size.height);
  require_one_each("pixels", picture.pixels.size(), picture.size, false);
  require_one_each("alpha values", picture.alpha.size(), picture.size, true);
  if (picture.fine.size() != 3 * picture.size.area())
    require_one_each("fine levels", picture.fine.size(), picture.size, true);
}

void require_consistent(const Target& target) {
  require_consistent(target.picture);
  require_one_each("labels", target.labels.size(), target.picture.size, false);
  require_one_each("marks of what is hidden", target.hidden.size(), target.picture.size, true);
  const std::size_t highest = std::ranges::max(target.labels);
  if (highest == 0) throw InputError("the target has no figure: all its labels are 0");
  if (highest > target.palette.size()) {
    throw InputError(fmt::format("the target has the label {}, but only {} colours", highest,
                                 target.palette.size()));
  }
}

void require_consistent(const Mesh& mesh) {
  const auto [width, height] = mesh.size;
  if (width < 1 || height < 1 || mesh.pitch < width || mesh.scale < 1 || mesh.palette.empty() ||
      mesh.labels.size() != static_cast<std::size_t>(mesh.pitch) * height) {
    throw InputError("the mesh is empty, or its labels do not fit its size; use make_mesh");
  }
}

}  // namespace ifsfit
