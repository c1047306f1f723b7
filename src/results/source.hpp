#pragma once

#include "store/hdf5.hpp"
#include "store/record.hpp"

namespace ifsfit {

/// A results file, open for reading.
struct ResultsSource {
  std::filesystem::path path;  ///< As the user has named it.
  hdf5::Group root;
  std::vector<std::string> planned;  ///< The ids, if a study's state/ is there to tell.
};

/// Opens a results file, or that of a folder. Of an unfinished study it takes a snapshot, in a
/// temporary file beside `scratch`. Throws InputError.
ResultsSource open_source(const std::filesystem::path& path, const std::filesystem::path& scratch,
                          const Warn& warn);

}  // namespace ifsfit
