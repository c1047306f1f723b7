#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace ifsfit {

using Bytes = std::string;

/// Saves or restores state, bit for bit, for messages and checkpoints. One function serves both
/// directions, so they cannot drift apart:
///
///     void transfer(Archive& archive) { archive(position, velocity, fitness); }
///
/// It takes numbers, enums, strings, vectors, optionals and types with such a `transfer`.
/// Restoring throws std::runtime_error when the bytes run out.
class Archive {
 public:
  /// Starts saving.
  Archive() = default;
  /// Starts restoring from `bytes`, which must outlive the archive.
  explicit Archive(std::string_view bytes) : unread_(bytes), restoring_(true) {}

  template <class... Values>
  void operator()(Values&... values) {
    (item(values), ...);
  }

  bool restoring() const { return restoring_; }
  /// Whether a restore has read all its bytes. State that a later release appends is missing from
  /// an earlier release's bytes, and is read only if they go on.
  bool exhausted() const { return restoring_ && unread_.empty(); }
  const Bytes& saved() const { return saved_; }

 private:
  void raw(void* data, std::size_t size);
  std::size_t length(std::size_t size);
  void item(std::string& text);

  template <class Value>
  void item(Value& value) {
    if constexpr (std::is_arithmetic_v<Value> || std::is_enum_v<Value>) {
      raw(&value, sizeof value);
    } else {
      value.transfer(*this);
    }
  }

  template <class Value>
  void item(std::vector<Value>& values) {
    values.resize(length(values.size()));
    for (Value& value : values) item(value);
  }

  template <class Value>
  void item(std::optional<Value>& value) {
    std::uint8_t present = value ? 1 : 0;
    item(present);
    if (present == 0) return value.reset();
    if (!value) value.emplace();
    item(*value);
  }

  Bytes saved_;
  std::string_view unread_;
  bool restoring_ = false;
};

template <class Value>
Bytes to_bytes(const Value& value) {
  Archive archive;
  archive(const_cast<Value&>(value));  // saving only reads
  return archive.saved();
}

template <class Value>
Value from_bytes(std::string_view bytes) {
  Value value{};
  Archive archive(bytes);
  archive(value);
  return value;
}

}  // namespace ifsfit
