#include "ifsfit/ifs/code_file.hpp"

#include "base/files.hpp"
#include "base/text.hpp"
#include "ifs/formats/code_csv.hpp"
#include "ifs/formats/code_json.hpp"
#include "ifs/formats/code_text.hpp"
#include "ifs/formats/flam3.hpp"
#include "ifs/formats/fractint.hpp"
#include "ifs/framing.hpp"
#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit {
namespace {

/// Text copied from a web page has no-break spaces.
std::string with_plain_spaces(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\u00a0";
  std::string plain;
  while (!text.empty()) {
    const bool found = text.starts_with(kNoBreakSpace);
    plain += found ? ' ' : text.front();
    text.remove_prefix(found ? kNoBreakSpace.size() : 1);
  }
  return plain;
}

Code parse_by_format(std::string_view text, std::string_view extension, const std::string& entry) {
  const std::string_view start = trimmed(text);
  if (start.empty()) throw InputError("the file is empty");
  if (start.starts_with('<')) throw InputError("flam3 and other XML is written, but not read");
  const bool json = start.starts_with('[') ||
                    (start.starts_with('{') && trimmed(start.substr(1)).starts_with('"'));
  const bool table = extension == ".csv" || extension == ".tsv" || has_semicolon_rows(text);
  if (!json && !table && (extension == ".ifs" || (extension != ".json" && has_entries(text)))) {
    return parse_fractint(text, entry);
  }
  if (!entry.empty()) throw InputError("--entry is for Fractint files; this one has no entries");
  return json || extension == ".json" ? parse_code_json(text) : parse_code_csv(text);
}

template <class Work>
Code naming_file(const std::filesystem::path& path, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError(path.string() + ": " + valid_utf8(error.what()));
  }
}

}  // namespace

Code parse_code(std::string_view text, std::string_view extension, const std::string& entry) {
  Code code = parse_by_format(with_plain_spaces(text), extension, entry);
  require_drawable(code);
  return code;
}

Code read_code_as_written(const std::filesystem::path& path, const std::string& entry) {
  const std::string text = read_text(path);
  const std::string extension = lower_case(path.extension().string());
  return naming_file(path, [&] { return parse_code(text, extension, entry); });
}

Code read_code(const std::filesystem::path& path, const std::string& entry) {
  const Code code = read_code_as_written(path, entry);
  return naming_file(path, [&] { return framed(code); });
}

void write_code(const std::filesystem::path& path, const Code& code) {
  const std::string extension = lower_case(path.extension().string());
  const std::string name = entry_name(path.stem().string());
  if (extension == ".json") return write_file(path, to_code_json(framed(code)));
  if (extension == ".ifs") return write_file(path, to_fractint(code, name));
  if (extension == ".csv") return write_file(path, to_code_csv(code));
  if (extension == ".flam3" || extension == ".flame" || extension == ".xml") {
    return write_file(path, to_flam3(framed(code), name));
  }
  throw InputError(path.string() +
                   ": a code's file name must end in .json, .ifs, .csv, .flam3, .flame or .xml");
}

}  // namespace ifsfit
