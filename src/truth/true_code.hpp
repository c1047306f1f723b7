#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "ifsfit/base/settings.hpp"
#include "ifsfit/image/target.hpp"

namespace ifsfit {

/// NAME.truth.json, for the picture NAME.png.
std::filesystem::path truth_file_of(const std::filesystem::path& picture);

/// The code in that file, on the target's canvas; nothing if there is no such file. One that cannot
/// be used gives nothing and a warning, since the picture can still be fitted.
std::optional<Code> read_true_code(const std::filesystem::path& picture, const Target& target,
                                   std::vector<std::string>& warnings);

inline bool takes_true_maps(const Settings& settings) {
  return settings.has("run.true_maps") && settings.flag("run.true_maps");
}

/// Sets run.maps, if run.true_maps asks for that. Throws InputError if there is no true code.
void take_true_maps(Settings& settings, const std::optional<Code>& truth,
                    const std::string& target);

}  // namespace ifsfit
