#pragma once

#include "settings/config_file.hpp"

namespace ifsfit {

/// The values of a range for this setting, as a person would write them: 0.3, not
/// 0.30000000000000004. Throws InputError if it is unclear, or has more than `most`.
std::vector<SettingValue> values_of(const ValueRange& range, const Setting& setting,
                                    std::size_t most);

}  // namespace ifsfit
