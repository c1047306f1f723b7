#pragma once

#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "ifs/formats/rows.hpp"
#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"

/// Gives the bytes to `read`, which may refuse them, but must keep to the limit of maps.
template <class Read>
int try_reading(const std::uint8_t* data, std::size_t size, const Read& read) {
  try {
    ifsfit::Notes notes;
    const ifsfit::Code code =
        read(std::string_view(reinterpret_cast<const char*>(data), size), notes);
    if (code.maps.size() > ifsfit::kMaxMaps) std::abort();
  } catch (const ifsfit::InputError&) {
  }
  return 0;
}
