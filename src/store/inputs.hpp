#pragma once

#include <optional>

#include "ifsfit/ifs/code.hpp"
#include "store/hdf5.hpp"

// The group `inputs` of results.h5: the files that its runs have read, so that it can repeat them.

namespace ifsfit {

inline constexpr const char* kPictureRole = "picture";
inline constexpr const char* kMaskRole = "mask";
inline constexpr const char* kStartRole = "start";

struct Input {
  std::string role;
  std::string name;  ///< As the stored configuration has it.
  std::string bytes;
  std::optional<Code> truth = {};  ///< Of a picture.
};

/// Adds one, unless an equal one is there.
void add_input(const hdf5::Group& root, const Input& input);

/// An input without its content, which may be large.
struct InputEntry {
  std::string key, role, name;
};

std::vector<InputEntry> list_inputs(const hdf5::Group& root);
Input read_input(const hdf5::Group& root, const InputEntry& entry);

}  // namespace ifsfit
