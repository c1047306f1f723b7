#pragma once

#include <filesystem>
#include <string>

#include "ifsfit/image/picture.hpp"

namespace ifsfit {

struct Frame {
  Picture picture;
  int count = 1;     ///< Of the file's frames that can be read.
  std::string note;  ///< For the user, if there are others and none was asked for.
};

/// The frame with this number, from 1, as it shows when the animation is played. 0 asks for the one
/// that a person would mean. Throws InputError, naming the file.
Frame read_frame(const std::filesystem::path& path, int wanted);

}  // namespace ifsfit
