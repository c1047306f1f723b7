#include "base/file_pattern.hpp"

#include <fnmatch.h>

#include <set>
#include <system_error>

#include "base/files.hpp"
#include "base/text.hpp"

namespace ifsfit {
namespace {

bool has_wildcard(std::string_view pattern) {
  return pattern.find_first_of("*?[\\") != pattern.npos;
}

/// Every part of a job array comes here, so a listed file is not looked at on its own.
struct PatternWalk {
  const std::filesystem::path& base;
  std::vector<std::string>& warnings;
  std::set<std::string> found = {};

  /// `done` is a path from the base, which is empty or ends in a slash.
  void match(const std::string& done, std::string_view rest) {
    try {
      match_next_name(done, rest);
    } catch (const std::system_error& error) {
      // Others' folders, such as lost+found, are common beside one's own.
      if (error.code() != std::errc::permission_denied) throw;
      warnings.push_back(std::string(error.what()) + "; any pictures there are left out");
    }
  }

  void match_next_name(const std::string& done, std::string_view rest) {
    const bool is_last = rest.find('/') == rest.npos;
    const std::string_view whole = rest;
    const std::string name(take_until(rest, "/"));
    if (name == "**") return match_at_any_depth(done, whole, is_last ? "*" : rest);
    if (!has_wildcard(name)) return is_last ? take(done + name) : match(done + name + "/", rest);
    for (const FolderEntry& entry : entries_of(base / done / ".")) {
      if (::fnmatch(name.c_str(), entry.name.c_str(), FNM_PERIOD) != 0) continue;
      if (entry.is_plain_file) {
        if (is_last) found.insert(done + entry.name);
      } else if (!is_last) {
        match(done + entry.name + "/", rest);
      } else if (!is_folder(base / done / entry.name)) {
        found.insert(done + entry.name);  // also a broken link, whose reading names it
      }
    }
  }

  void match_at_any_depth(const std::string& done, std::string_view whole, std::string_view rest) {
    match(done, rest);
    for (const FolderEntry& entry : entries_of(base / done / ".")) {
      const std::filesystem::path path = base / done / entry.name;
      if (!entry.is_plain_file && !entry.name.starts_with('.') && !is_symlink(path))
        match(done + entry.name + "/", whole);
    }
  }

  void take(const std::string& file) {
    if (const auto status = status_of(base / file); status && !status->is_folder)
      found.insert(file);
  }
};

}  // namespace

std::vector<std::string> files_matching(const std::filesystem::path& folder,
                                        const std::string& pattern,
                                        std::vector<std::string>& warnings) {
  if (!has_wildcard(pattern) || is_there(folder / pattern)) return {pattern};
  for (std::string_view rest = pattern; !rest.empty();) {
    if (const auto name = take_until(rest, "/"); name != "**" && name.find("**") != name.npos)
      warnings.push_back("in " + pattern + ", ** acts as *; for any depth, write it as **/*");
  }
  PatternWalk walk{folder, warnings};
  walk.match("", pattern);
  return {walk.found.begin(), walk.found.end()};
}

}  // namespace ifsfit
