#include "truth/true_code.hpp"

#include "base/files.hpp"
#include "ifs/formats/code_text.hpp"
#include "ifsfit/base/error.hpp"
#include "render/placement.hpp"

namespace ifsfit {

std::filesystem::path truth_file_of(const std::filesystem::path& picture) {
  return std::filesystem::path(picture).replace_extension(".truth.json");
}

std::optional<Code> read_true_code(const std::filesystem::path& picture, const Target& target,
                                   std::vector<std::string>& warnings) {
  const std::filesystem::path file = truth_file_of(picture);
  if (picture.empty() || !is_there(file)) return {};
  try {
    const CodeReading reading = read_code_as_written(file);
    Code code = placed_on(target, reading.code);
    if (!fits_canvas(target, code))
      throw InputError(file.string() + ": its canvas has another shape than the picture");
    warnings.insert(warnings.end(), reading.warnings.begin(), reading.warnings.end());
    return code;
  } catch (const InputError& error) {
    warnings.push_back(std::string("nothing is scored against the true code: ") + error.what());
    return {};
  }
}

void take_true_maps(Settings& settings, const std::optional<Code>& truth,
                    const std::string& target) {
  if (!takes_true_maps(settings)) return;
  if (!truth) {
    throw InputError("run.true_maps needs the true code of " + target + ", in a readable " +
                     truth_file_of(target).filename().string() + " beside it");
  }
  settings.values["run.maps"] = std::int64_t{std::ssize(truth->maps)};
}

}  // namespace ifsfit
