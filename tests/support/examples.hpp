#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "base/files.hpp"
#include "islands/run.hpp"

namespace ifsfit::testing {

Code fern(int side = 600);
/// Sierpinski's right triangle, filling the canvas, in red, green and blue.
Code triangle(int side);
Target target_of(const Code& code);
/// From rows of text, top first: '.' is white, 'r', 'g' and 'b' are those colours, all else black.
Picture picture_of(const std::vector<std::string>& rows);

/// Resolved settings from "section.key=value".
Settings settings_of(const std::vector<std::string>& assignments);
RunResult run_alone(const Target& target, const Settings& settings, int threads = 1,
                    const RunControl& control = {});
/// Stops at every second chance and resumes from the checkpoint, on changing threads.
RunResult run_in_pieces(const Target& target, const Settings& settings, int& pieces);
/// All of a result but its timings.
Bytes bits_of(RunResult result);

/// Calls `work` once for each SIMD target that this processor has. Returns their number.
int on_every_simd_target(const std::function<void()>& work);

struct ScratchFolder : ifsfit::ScratchFolder {
  std::filesystem::path file(const std::string& name, const std::string& content) const;
};

}  // namespace ifsfit::testing
