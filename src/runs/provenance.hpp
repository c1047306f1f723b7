#pragma once

#include <filesystem>
#include <optional>

#include "ifsfit/render/metrics.hpp"
#include "store/record.hpp"

namespace ifsfit {

/// Where, when and with which code results were made: the root attributes of docs/results.md.
struct Provenance {
  Settings facts;

  /// Of this launch. `users_code` names what users have registered, as far as its runs use it.
  static Provenance of_launch(int ranks, int threads,
                              const std::vector<std::string>& users_code = {});
  static Provenance of(const std::vector<NamedValue>& attributes);
  /// Nothing if there is no such file. Throws as read_record does.
  static std::optional<Provenance> read(const std::filesystem::path& file);
  void write(const std::filesystem::path& file) const;

  std::vector<NamedValue> attributes() const;
  /// Empty if it is not known.
  std::string text(const std::string& name) const;
  /// For a launch that goes on with the work of an `earlier` one. It then lists the commits and
  /// programs of both, and warns if the user's program has changed.
  Provenance after(const Provenance& earlier, const Warn& warn) const;
};

/// Says that `source` is the text behind what is registered as `name`. For any other name, it is
/// the running program's file.
void note_users_source(const std::string& name, std::string_view source);

}  // namespace ifsfit
