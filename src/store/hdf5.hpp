#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "base/files.hpp"
#include "ifsfit/base/settings.hpp"

namespace ifsfit::hdf5 {

/// What the functions here throw, with the file's name, unless the system gave an error that may
/// pass. That is a std::system_error.
struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// What is being done with a file, for messages, as "read the HDF5 file a.h5".
using Activity = std::shared_ptr<const std::string>;

/// Keeps the library from printing its errors on this thread. Opening a file does so too.
void silence_library();

/// An HDF5 object, closed with its owner.
class Handle {
 public:
  explicit Handle(std::int64_t id);
  Handle(Handle&& other) noexcept;
  ~Handle();

  std::int64_t id() const { return id_; }
  /// Unlike the destructor, reports a failure to write.
  void close();

 private:
  std::int64_t id_;
};

/// The extents after the first, which follows from the number of values.
using RowShape = std::vector<std::size_t>;

/// A group of a file. Texts are UTF-8 of variable length.
class Group {
 public:
  /// The root of a new file, in the temporary one. Close the groups within before this one.
  static Group create_file(const PendingFile& file);

  /// The root of a file, to read.
  static Group open_file(const std::filesystem::path& path);

  Group add_group(const std::string& name) const;
  void set_attribute(const std::string& name, const SettingValue& value) const;

  void write(const std::string& name, std::span<const double> values,
             const RowShape& row = {}) const;
  void write(const std::string& name, std::span<const std::int64_t> values) const;
  void write(const std::string& name, std::span<const std::uint8_t> values,
             const RowShape& row = {}) const;
  void write(const std::string& name, std::span<const std::string> values) const;
  /// Integers if all are, else reals if all are numbers or truth values, else texts.
  void write(const std::string& name, std::span<const SettingValue> values) const;

  Group group(const std::string& name) const;
  bool has(const std::string& name) const;
  bool has_attribute(const std::string& name) const;
  /// Of its groups and datasets.
  std::vector<std::string> names() const;
  /// The number of those, without reading them.
  std::size_t size() const;
  /// Those that hold one value.
  std::map<std::string, SettingValue> attributes() const;
  std::vector<SettingValue> column(const std::string& name) const;
  /// The extents of a dataset.
  std::vector<std::size_t> shape(const std::string& name) const;
  /// A dataset of 8-bit numbers.
  std::string bytes(const std::string& name) const;
  bool is_group(const std::string& name) const;
  /// Copies a group within, with all that it holds, under the same name.
  void copy(const std::string& name, const Group& to) const;

  void close();

 private:
  Group(Handle handle, Activity activity)
      : handle_(std::move(handle)), activity_(std::move(activity)) {}
  void write_array(const std::string& name, std::int64_t type, const void* data, std::size_t count,
                   const RowShape& row) const;

  Handle handle_;
  Activity activity_;
};

}  // namespace ifsfit::hdf5
