#pragma once

#include "ifsfit/base/archive.hpp"
#include "ifsfit/base/settings.hpp"

namespace ifsfit {

/// Saves or restores the settings, with their types.
void transfer_settings(Archive& archive, Settings& settings);

/// Settings on their own, for a message or a record.
struct StoredSettings {
  Settings settings;

  void transfer(Archive& archive) { transfer_settings(archive, settings); }
};

}  // namespace ifsfit
