#include "store/record.hpp"

#include <fmt/format.h>

#include <limits>

#include "base/files.hpp"
#include "base/hash.hpp"
#include "ifsfit/base/error.hpp"
#include "ifsfit/base/version.hpp"

namespace ifsfit {
namespace {

constexpr int kRecordFormat = 1;
constexpr std::size_t kChecksumBytes = 16;

std::string heading(std::string_view kind) {
  return fmt::format("ifsfit {} {} ", kind, kRecordFormat);
}

}  // namespace

void write_record(const std::filesystem::path& path, std::string_view kind, const Bytes& content,
                  Durability durability) {
  std::string bytes = heading(kind) + version() + '\n' + content;
  bytes += Hash().add(bytes).hex();
  write_file(path, bytes, durability);
}

std::optional<Record> read_record(const std::filesystem::path& path, std::string_view kind) {
  std::string bytes;
  try {
    bytes = read_file(path, std::numeric_limits<std::size_t>::max());
  } catch (const InputError& error) {
    std::error_code unknown;
    if (!std::filesystem::exists(path, unknown) && !unknown) return {};
    throw DamagedRecord(path, error.what());
  }
  const std::size_t end = bytes.size() - std::min(bytes.size(), kChecksumBytes);
  const std::string_view sealed(bytes.data(), end);
  if (bytes.substr(end) != Hash().add(sealed).hex()) {
    throw DamagedRecord(path, "it is damaged, by its checksum");
  }
  const std::string expected = heading(kind);
  const std::size_t line_end = sealed.find('\n');
  if (!sealed.starts_with(expected) || line_end == std::string_view::npos) {
    throw DamagedRecord(path, fmt::format("it is not a {} of format {}", kind, kRecordFormat));
  }
  return Record{bytes.substr(expected.size(), line_end - expected.size()),
                Bytes(sealed.substr(line_end + 1))};
}

}  // namespace ifsfit
