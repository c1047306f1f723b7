#pragma once

#include <optional>

#include "ifsfit/image/target.hpp"

namespace ifsfit {

/// The target that the "image" settings among `settings` make of the same picture; nothing if they
/// are those that made `target`.
std::optional<Target> retargeted(const Target& target, const Settings& settings);

/// These throw InputError if the buffers do not have the size that is stated.
void require_consistent(const Picture& picture);
void require_consistent(const Target& target);
void require_consistent(const Mesh& mesh);

}  // namespace ifsfit
