#pragma once

#include <hdf5.h>

#include <cerrno>
#include <mutex>
#include <stdexcept>
#include <system_error>

#include "store/hdf5.hpp"

// What the files that call the HDF5 library share.

namespace ifsfit::hdf5 {

/// Hold this around all calls: by default HDF5 is built for one thread at a time.
std::unique_lock<std::recursive_mutex> take_turn();

/// The same, and until the thread's next such turn, its errors say that `activity` failed.
std::unique_lock<std::recursive_mutex> take_turn(const Activity& activity);

[[noreturn]] void throw_library_error();

/// Throws if a call of the library failed.
template <class Status>
Status checked(Status status) {
  if (status < 0) throw_library_error();
  return status;
}

/// For texts in UTF-8, of variable length.
Handle text_type();

enum class Locking { kNone, kDefault };

/// For opening or creating a file.
Handle file_access(Locking locking = Locking::kNone);

}  // namespace ifsfit::hdf5
