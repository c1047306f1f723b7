#pragma once

#include <filesystem>
#include <map>

#include "store/inputs.hpp"

namespace ifsfit {

/// The files that an export hands on. A results file may come from a stranger, so no name in it can
/// lead out of the folder.
class Parcel {
 public:
  /// Returns its path within the folder: its own name if that is safe and `keeps_name`, else one
  /// under pictures/, masks/ or starts/. A picture's true code goes beside it.
  std::string add(const Input& input, bool keeps_name);
  void add_text(const std::string& path, std::string text) { files_[path] = std::move(text); }

  /// Throws InputError, and writes nothing, if one of these or of `others` is in the way.
  void write(const std::filesystem::path& folder, const std::vector<std::string>& others,
             bool overwrite) const;

 private:
  bool is_free(const std::filesystem::path& path) const;

  std::map<std::string, std::string> files_;
};

}  // namespace ifsfit
