#pragma once

#include <string>
#include <vector>

#include "ifsfit/base/settings.hpp"

namespace ifsfit {

// A folder resumes under a later release with the runs that it began with. So where a release adds
// a setting, an older folder takes its former value, `Setting::Addition`, for its default.

/// Without the settings that have their former value, so that these leave a run's id as it was.
Settings without_former_values(Settings settings);

/// The defaults under each earlier release, latest first: the former values of all added since.
std::vector<Settings> defaults_of_earlier_releases();

/// The former values of the settings that did not exist when these runs were planned. Those that
/// apply to none of them, such as another method's, are left out.
Settings defaults_when_planned(const std::vector<Settings>& runs);

/// `chosen`, with `defaults` where it has no value of its own.
Settings with_defaults(Settings chosen, const Settings& defaults);

/// Tells the user that these former values are in force, and how to get the present defaults. Empty
/// if they are the present defaults.
std::string former_defaults_notice(const Settings& defaults);

}  // namespace ifsfit
