#include <algorithm>

#include "store/hdf5_checks.hpp"

namespace ifsfit::hdf5 {
namespace {

/// `read(type, buffer)` fills a buffer with the `count` values of a dataset or an attribute.
template <class Read>
std::vector<SettingValue> read_values(const Handle& stored_type, std::size_t count,
                                      const Read& read) {
  const auto read_as = [&]<class Type>(hid_t type, Type /*example*/) {
    std::vector<Type> buffer(count);
    if (count > 0) checked(read(type, buffer.data()));
    return buffer;
  };
  const H5T_class_t kind = H5Tget_class(stored_type.id());
  if (kind == H5T_INTEGER) {
    const auto numbers = read_as(H5T_NATIVE_INT64, std::int64_t{});
    return {numbers.begin(), numbers.end()};
  }
  if (kind == H5T_FLOAT) {
    const auto numbers = read_as(H5T_NATIVE_DOUBLE, double{});
    return {numbers.begin(), numbers.end()};
  }
  std::vector<SettingValue> texts;
  for (char* text : read_as(text_type().id(), static_cast<char*>(nullptr))) {
    texts.emplace_back(std::string(text ? text : ""));
    H5free_memory(text);
  }
  return texts;
}

std::size_t count_in(const Handle& space) {
  return checked(H5Sget_simple_extent_npoints(space.id()));
}

/// Collects the names that the library's iterations give.
template <class Info>
herr_t note_name(hid_t /*place*/, const char* name, const Info* /*info*/, void* names) {
  static_cast<std::vector<std::string>*>(names)->emplace_back(name);
  return 0;
}

}  // namespace

Group Group::open_file(const std::filesystem::path& path) {
  const auto activity = std::make_shared<const std::string>("read " + path.string());
  const auto turn = take_turn(activity);
  const auto open = [&](Locking locking) {
    const Handle access = file_access(locking);
    errno = 0;
    return Group(Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access.id())), activity);
  };
  try {
    return open(Locking::kNone);
  } catch (const std::runtime_error&) {
    // If h5py has the file open in this process, HDF5 insists on the same locking.
    return open(Locking::kDefault);
  }
}

Group Group::group(const std::string& name) const {
  const auto turn = take_turn(activity_);
  return Group(Handle(H5Gopen2(handle_.id(), name.c_str(), H5P_DEFAULT)), activity_);
}

bool Group::has(const std::string& name) const {
  const auto turn = take_turn(activity_);
  return checked(H5Lexists(handle_.id(), name.c_str(), H5P_DEFAULT)) > 0;
}

bool Group::has_attribute(const std::string& name) const {
  const auto turn = take_turn(activity_);
  return checked(H5Aexists(handle_.id(), name.c_str())) > 0;
}

std::vector<std::string> Group::names() const {
  const auto turn = take_turn(activity_);
  std::vector<std::string> found;
  checked(H5Literate(handle_.id(), H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, note_name, &found));
  std::ranges::sort(found);  // HDF5 1.10's own sorting crashes when a read fails
  return found;
}

std::size_t Group::size() const {
  const auto turn = take_turn(activity_);
  H5G_info_t info;
  checked(H5Gget_info(handle_.id(), &info));
  return info.nlinks;
}

std::map<std::string, SettingValue> Group::attributes() const {
  const auto turn = take_turn(activity_);
  std::vector<std::string> found;
  checked(H5Aiterate2(handle_.id(), H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, note_name, &found));
  std::map<std::string, SettingValue> values;
  for (const std::string& name : found) {
    const Handle attribute(H5Aopen(handle_.id(), name.c_str(), H5P_DEFAULT));
    if (count_in(Handle(H5Aget_space(attribute.id()))) != 1) continue;
    values[name] = read_values(Handle(H5Aget_type(attribute.id())), 1, [&](hid_t type, void* to) {
                     return H5Aread(attribute.id(), type, to);
                   }).front();
  }
  return values;
}

std::vector<SettingValue> Group::column(const std::string& name) const {
  const auto turn = take_turn(activity_);
  const Handle dataset(H5Dopen2(handle_.id(), name.c_str(), H5P_DEFAULT));
  return read_values(Handle(H5Dget_type(dataset.id())),
                     count_in(Handle(H5Dget_space(dataset.id()))), [&](hid_t type, void* to) {
                       return H5Dread(dataset.id(), type, H5S_ALL, H5S_ALL, H5P_DEFAULT, to);
                     });
}

std::vector<std::size_t> Group::shape(const std::string& name) const {
  const auto turn = take_turn(activity_);
  const Handle dataset(H5Dopen2(handle_.id(), name.c_str(), H5P_DEFAULT));
  const Handle space(H5Dget_space(dataset.id()));
  std::vector<hsize_t> extents(checked(H5Sget_simple_extent_ndims(space.id())));
  checked(H5Sget_simple_extent_dims(space.id(), extents.data(), nullptr));
  return {extents.begin(), extents.end()};
}

std::string Group::bytes(const std::string& name) const {
  const auto turn = take_turn(activity_);
  const Handle dataset(H5Dopen2(handle_.id(), name.c_str(), H5P_DEFAULT));
  std::string values(count_in(Handle(H5Dget_space(dataset.id()))), '\0');
  if (!values.empty())
    checked(H5Dread(dataset.id(), H5T_NATIVE_UINT8, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  return values;
}

bool Group::is_group(const std::string& name) const {
  const auto turn = take_turn(activity_);
  return H5Iget_type(Handle(H5Oopen(handle_.id(), name.c_str(), H5P_DEFAULT)).id()) == H5I_GROUP;
}

/// Value by value, since HDF5 1.10's own H5Ocopy crashes when a read or a write fails.
void Group::copy(const std::string& name, const Group& to) const {
  if (is_group(name)) {
    const Group from = group(name), copied = to.add_group(name);
    for (const auto& [key, value] : from.attributes()) copied.set_attribute(key, value);
    for (const std::string& member : from.names()) from.copy(member, copied);
    return;
  }
  const std::vector<std::size_t> extents = shape(name);
  const auto turn = take_turn(activity_);
  const Handle dataset(H5Dopen2(handle_.id(), name.c_str(), H5P_DEFAULT));
  const Handle type(H5Dget_type(dataset.id()));
  if (extents.empty() || H5Tget_class(type.id()) == H5T_STRING) return to.write(name, column(name));
  const std::size_t count = count_in(Handle(H5Dget_space(dataset.id())));
  std::string values(count * H5Tget_size(type.id()), '\0');
  if (count > 0)
    checked(H5Dread(dataset.id(), type.id(), H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  to.write_array(name, type.id(), values.data(), count, {extents.begin() + 1, extents.end()});
}

}  // namespace ifsfit::hdf5
