#include "results/parcel.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "ifs/formats/code_json.hpp"
#include "ifsfit/base/error.hpp"
#include "truth/true_code.hpp"

namespace ifsfit {
namespace {

bool is_plain_name(const std::filesystem::path& part) {
  const std::string name = part.string();
  return !name.empty() && !name.starts_with('.') && name != "/" && printable(name) == name;
}

/// Pixels that stand in for a lost file are a PNG, whatever that file was. A starting code is
/// stored as Fractint's text.
std::filesystem::path with_true_extension(const Input& input) {
  std::filesystem::path path = std::filesystem::path(input.name).lexically_normal();
  const std::string extension = lower_case(path.extension());
  if (input.role == kStartRole && extension != ".ifs") path += ".ifs";
  if (input.bytes.starts_with("\x89PNG") && extension != ".png" && extension != ".apng")
    path += ".png";
  return path;
}

}  // namespace

/// Neither it nor a folder above it is one of the files, and none of them lies within it.
bool Parcel::is_free(const std::filesystem::path& path) const {
  for (std::filesystem::path part = path; !part.empty(); part = part.parent_path()) {
    if (files_.contains(part)) return false;
  }
  const auto within = files_.lower_bound(path.string() + "/");
  return within == files_.end() || !within->first.starts_with(path.string() + "/");
}

std::string Parcel::add(const Input& input, bool keeps_name) {
  const std::filesystem::path own = with_true_extension(input);
  const bool is_picture = input.role == kPictureRole;
  const std::filesystem::path home = is_picture                ? "pictures"
                                     : input.role == kMaskRole ? "masks"
                                                               : "starts";
  const std::filesystem::path name = is_plain_name(own.filename()) ? own.filename() : "unnamed";
  const bool is_safe = !own.empty() && std::all_of(own.begin(), own.end(), is_plain_name);
  std::filesystem::path path = keeps_name && is_safe ? own : home / name;
  // An empty entry keeps a true code away from a picture that has none.
  const auto truth_beside = [&] { return truth_file_of(path).string(); };
  for (int number = 2; !is_free(path) || (is_picture && !is_free(truth_beside())); ++number)
    path = std::filesystem::path(home.string() + "-" + std::to_string(number)) / name;
  files_[path] = input.bytes;
  if (is_picture) files_[truth_beside()] = input.truth ? to_code_json(*input.truth) : "";
  return path;
}

void Parcel::write(const std::filesystem::path& folder, const std::vector<std::string>& others,
                   bool overwrite) const {
  std::vector<std::string> paths = others;
  for (const auto& [path, bytes] : files_) paths.push_back(path);
  for (const std::string& path : paths) {
    if (is_there(folder / path)) require_writable(folder / path, overwrite);
  }
  prepare_folder(folder);
  for (const auto& [path, bytes] : files_) {
    if (bytes.empty()) {
      remove_file(folder / path);
      continue;
    }
    create_folder((folder / path).parent_path());
    write_file(folder / path, bytes);
  }
}

}  // namespace ifsfit
