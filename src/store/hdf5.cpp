#include <algorithm>
#include <cstdlib>
#include <utility>

#include "base/text.hpp"
#include "store/hdf5_checks.hpp"

namespace ifsfit::hdf5 {
namespace {

std::recursive_mutex library_mutex;
bool closing_has_failed = false;
thread_local Activity latest_activity;

/// In place of the library's own clean-up at exit, which crashes on a file that could not be
/// written. Others in this process, such as h5py, count on it to complete their files.
void close_library() {
  if (library_mutex.try_lock() && !closing_has_failed) H5close();
}

int release(std::int64_t id) {
  const int status = H5Idec_ref(id);
  closing_has_failed |= status < 0;
  return status;
}

/// Past eight, attributes move to an index, and HDF5 1.10 crashes when it copies texts from there.
Handle compact_attributes(hid_t kind) {
  constexpr unsigned kMostCompact = 64;
  Handle properties(H5Pcreate(kind));
  checked(H5Pset_attr_phase_change(properties.id(), kMostCompact, kMostCompact));
  return properties;
}

/// Locks fail on some cluster file systems, and no file is changed once it has its name.
void go_without_locks([[maybe_unused]] const Handle& access) {
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
  checked(H5Pset_file_locking(access.id(), false, true));
#else
  // Older versions have only this switch, for the whole process.
  [[maybe_unused]] static const int set = ::setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
#endif
}

double as_real(const SettingValue& value) {
  if (const auto* flag = std::get_if<bool>(&value)) return *flag ? 1 : 0;
  if (const auto* whole = std::get_if<std::int64_t>(&value)) return static_cast<double>(*whole);
  return std::get<double>(value);
}

std::int64_t as_integer(const SettingValue& value) {
  if (const auto* flag = std::get_if<bool>(&value)) return *flag ? 1 : 0;
  return std::get<std::int64_t>(value);
}

template <class Type>
bool holds(const SettingValue& value) {
  return std::holds_alternative<Type>(value);
}

template <class Type>
std::vector<Type> converted(std::span<const SettingValue> values,
                            Type (*convert)(const SettingValue&)) {
  std::vector<Type> column(values.size());
  std::ranges::transform(values, column.begin(), convert);
  return column;
}

void with_c_strings(std::span<const std::string> values, const auto& use) {
  std::vector<std::string> valid(values.size());
  std::ranges::transform(values, valid.begin(), valid_utf8);
  std::vector<const char*> pointers(values.size());
  std::ranges::transform(valid, pointers.begin(), [](const auto& text) { return text.c_str(); });
  use(pointers.data());
}

}  // namespace

std::unique_lock<std::recursive_mutex> take_turn() { return std::unique_lock(library_mutex); }

std::unique_lock<std::recursive_mutex> take_turn(const Activity& activity) {
  auto turn = take_turn();
  latest_activity = activity;
  errno = 0;
  return turn;
}

void throw_library_error() {
  const int error = errno;
  const std::string failed = "cannot " + (latest_activity ? *latest_activity : "use HDF5");
  if (may_pass(error)) throw std::system_error(error, std::generic_category(), failed);
  // The system's cause, such as a full disk, says more than the library's trace of calls.
  std::string cause = error == 0 ? "" : std::generic_category().message(error);
  const auto innermost = [](unsigned depth, const H5E_error2_t* entry, void* text) {
    if (depth == 0) *static_cast<std::string*>(text) = entry->desc;
    return herr_t{0};
  };
  if (cause.empty()) H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, innermost, &cause);
  throw Error(failed + ": " + cause);
}

Handle::Handle(std::int64_t id) : id_(checked(id)) {}

Handle::Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}

Handle::~Handle() {
  if (id_ < 0) return;
  const auto turn = take_turn();
  release(id_);
}

void Handle::close() {
  const auto turn = take_turn();
  checked(release(std::exchange(id_, -1)));
}

void silence_library() {
  const auto turn = take_turn();
  // It fails if the library is in use already, and then has its own clean-up.
  [[maybe_unused]] static const bool replaced =
      H5dont_atexit() >= 0 && std::atexit(close_library) == 0;
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

Handle text_type() {
  Handle type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type.id(), H5T_VARIABLE));
  checked(H5Tset_cset(type.id(), H5T_CSET_UTF8));
  return type;
}

Handle file_access(Locking locking) {
  silence_library();
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
  // The format of HDF5 1.8 is compact, and every reader in use knows it.
  checked(H5Pset_libver_bounds(access.id(), H5F_LIBVER_V18, H5F_LIBVER_V18));
  if (locking == Locking::kNone) go_without_locks(access);
  // Objects are written or read once. Left alone, the cache of them grows with the runs.
  H5AC_cache_config_t cache{.version = H5AC__CURR_CACHE_CONFIG_VERSION};
  checked(H5Pget_mdc_config(access.id(), &cache));
  cache.set_initial_size = true;
  cache.initial_size = cache.min_size = cache.max_size = 256 << 10;
  checked(H5Pset_mdc_config(access.id(), &cache));
  // Without these buffers a full disk fails a write, and not the closing of a dataset. After that,
  // HDF5 1.14 would crash on closing any file.
  checked(H5Pset_cache(access.id(), 0, 0, 0, 1));
  checked(H5Pset_sieve_buf_size(access.id(), 0));
  return access;
}

Group Group::create_file(const PendingFile& file) {
  const auto activity =
      std::make_shared<const std::string>("write the HDF5 file " + file.path().string());
  const auto turn = take_turn(activity);
  const Handle access = file_access();
  errno = 0;
  return {Handle(H5Fcreate(file.temporary().c_str(), H5F_ACC_TRUNC,
                           compact_attributes(H5P_FILE_CREATE).id(), access.id())),
          activity};
}

Group Group::add_group(const std::string& name) const {
  const auto turn = take_turn(activity_);
  return {Handle(H5Gcreate2(handle_.id(), name.c_str(), H5P_DEFAULT,
                            compact_attributes(H5P_GROUP_CREATE).id(), H5P_DEFAULT)),
          activity_};
}

void Group::close() {
  const auto turn = take_turn(activity_);
  handle_.close();
}

void Group::set_attribute(const std::string& name, const SettingValue& value) const {
  const auto turn = take_turn(activity_);
  const auto set = [&](hid_t type, const auto& data) {
    const Handle scalar(H5Screate(H5S_SCALAR));
    const Handle attribute(
        H5Acreate2(handle_.id(), name.c_str(), type, scalar.id(), H5P_DEFAULT, H5P_DEFAULT));
    checked(H5Awrite(attribute.id(), type, &data));
  };
  if (holds<double>(value)) return set(H5T_NATIVE_DOUBLE, as_real(value));
  if (!holds<std::string>(value)) return set(H5T_NATIVE_INT64, as_integer(value));
  set(text_type().id(), valid_utf8(std::get<std::string>(value)).c_str());
}

void Group::write(const std::string& name, std::span<const double> values,
                  const RowShape& row) const {
  const auto turn = take_turn(activity_);
  write_array(name, H5T_NATIVE_DOUBLE, values.data(), values.size(), row);
}

void Group::write(const std::string& name, std::span<const std::int64_t> values) const {
  const auto turn = take_turn(activity_);
  write_array(name, H5T_NATIVE_INT64, values.data(), values.size(), {});
}

void Group::write(const std::string& name, std::span<const std::uint8_t> values,
                  const RowShape& row) const {
  const auto turn = take_turn(activity_);
  write_array(name, H5T_NATIVE_UINT8, values.data(), values.size(), row);
}

void Group::write(const std::string& name, std::span<const std::string> values) const {
  const auto turn = take_turn(activity_);
  with_c_strings(values, [&](const void* data) {
    write_array(name, text_type().id(), data, values.size(), {});
  });
}

void Group::write(const std::string& name, std::span<const SettingValue> values) const {
  if (std::ranges::any_of(values, holds<std::string>)) {
    return write(name, converted<std::string>(values, to_string));
  }
  if (std::ranges::any_of(values, holds<double>)) return write(name, converted(values, as_real));
  write(name, converted(values, as_integer));
}

void Group::write_array(const std::string& name, std::int64_t type, const void* data,
                        std::size_t count, const RowShape& row) const {
  const auto turn = take_turn(activity_);
  constexpr std::size_t kLeastCompressed = 4096;  // below this, the chunk index outweighs the gain
  constexpr std::size_t kChunkBytes = 1 << 20;
  std::vector<hsize_t> shape{count};
  for (const std::size_t extent : row) {
    shape.front() /= extent;
    shape.push_back(extent);
  }
  const int rank = static_cast<int>(shape.size());
  const Handle layout(H5Pcreate(H5P_DATASET_CREATE));
  const std::size_t bytes = count * H5Tget_size(type);
  if (bytes >= kLeastCompressed && H5Tis_variable_str(type) <= 0) {
    std::vector<hsize_t> chunk = shape;
    chunk.front() = std::clamp<hsize_t>(kChunkBytes * shape.front() / bytes, 1, shape.front());
    checked(H5Pset_chunk(layout.id(), rank, chunk.data()));
    if (H5Tget_size(type) > 1) checked(H5Pset_shuffle(layout.id()));
    checked(H5Pset_deflate(layout.id(), 1));
  }
  errno = 0;
  const Handle space(H5Screate_simple(rank, shape.data(), nullptr));
  Handle dataset(H5Dcreate2(handle_.id(), name.c_str(), type, space.id(), H5P_DEFAULT, layout.id(),
                            H5P_DEFAULT));
  if (count > 0) checked(H5Dwrite(dataset.id(), type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data));
  dataset.close();
}

}  // namespace ifsfit::hdf5
