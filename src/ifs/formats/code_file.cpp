#include "ifsfit/ifs/code_file.hpp"

#include <fmt/format.h>

#include "base/files.hpp"
#include "ifs/formats/code_json.hpp"
#include "ifs/formats/code_text.hpp"
#include "ifs/formats/flam3.hpp"
#include "ifs/formats/fractint.hpp"
#include "ifs/formats/table.hpp"
#include "ifs/framing.hpp"
#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit {
namespace {

std::string extension_of(const std::filesystem::path& path) {
  return lower_case(path.extension().string());
}

bool is_flame_extension(const std::string& extension) {
  return extension == ".flam3" || extension == ".flame" || extension == ".xml";
}

template <class Work>
auto naming_file(const std::filesystem::path& path, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError(path.string() + ": " + valid_utf8(error.what()));
  }
}

}  // namespace

CodeReading read_code_as_written(const std::filesystem::path& path, const std::string& entry) {
  const std::string bytes = read_file(path, kMaxTextBytes);
  CodeReading reading =
      naming_file(path, [&] { return parse_code_bytes(bytes, extension_of(path), entry); });
  for (std::string& warning : reading.warnings) warning.insert(0, path.string() + ": ");
  return reading;
}

CodeReading read_code_with_warnings(const std::filesystem::path& path, const std::string& entry) {
  CodeReading reading = read_code_as_written(path, entry);
  reading.code = naming_file(path, [&] { return framed(reading.code); });
  return reading;
}

Code read_code(const std::filesystem::path& path, const std::string& entry) {
  return read_code_with_warnings(path, entry).code;
}

void write_code(const std::filesystem::path& path, const Code& code) {
  require_usable(code);
  const std::string extension = extension_of(path);
  const std::string name = entry_name(path.stem().string());
  if (extension == ".json") return write_file(path, to_code_json(code));
  if (extension == ".ifs") return write_file(path, to_fractint(code, name));
  if (extension == ".csv") return write_file(path, to_code_csv(code));
  if (is_flame_extension(extension)) return write_file(path, to_flam3(code, name));
  throw InputError(path.string() +
                   ": a code's file name must end in .json, .ifs, .csv, .flam3, .flame or .xml");
}

bool shows_canvas(const std::filesystem::path& path) {
  return extension_of(path) == ".json" || is_flame_extension(extension_of(path));
}

std::optional<std::string> export_warning(const std::filesystem::path& path, const Code& code) {
  constexpr std::size_t kMostFractintMaps = 63;
  if (extension_of(path) != ".ifs" || code.maps.size() <= kMostFractintMaps) return {};
  return fmt::format("{} has {} maps, but Fractint loads at most {}", path.string(),
                     code.maps.size(), kMostFractintMaps);
}

}  // namespace ifsfit
