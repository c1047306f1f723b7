#pragma once

#include <pybind11/stl/filesystem.h>

#include "array.hpp"
#include "ifsfit/image/target.hpp"
#include "ifsfit/render/metrics.hpp"

// Between Python's values and the library's. All need the GIL, and throw InputError.

namespace ifsfit::python {

/// A picture's file or its pixels, held so that the target can be made without the GIL.
class PictureSource {
 public:
  explicit PictureSource(const py::object& given);
  Target target(const Settings& settings) const;
  /// Empty for an array.
  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
  Picture picture_;
};

/// Rows x columns x 3.
py::object to_array(const Picture& picture);
/// True for each active cell, with rows from the top as in a picture.
py::object to_array(const Mesh& mesh);

/// A code travels as (numbers, colors, canvas, background).
Code to_code(const py::tuple& parts);
py::tuple to_tuple(const Code& code);

Settings to_settings(const py::dict& values);
py::dict to_dict(const std::vector<NamedValue>& values);

void bind_fitting(py::module_& module);
void bind_objective(py::module_& module);
void bind_registry(py::module_& module);
void bind_results(py::module_& module);

}  // namespace ifsfit::python
