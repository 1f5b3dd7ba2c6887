#pragma once

#include <cmath>
#include <stdexcept>
#include <string>
#include <type_traits>

#include "kindling.h"

namespace kindling {

// The one exception of the core. The API turns it into a status and a KindlingError.
class Error : public std::runtime_error {
 public:
  Error(KindlingStatus status, const std::string& message, int64_t row = -1, int64_t column = -1,
        int32_t validation = -1)
      : std::runtime_error(message),
        status_(status),
        row_(row),
        column_(column),
        validation_(validation) {}

  KindlingStatus status() const { return status_; }
  int64_t row() const { return row_; }
  int64_t column() const { return column_; }
  int32_t validation() const { return validation_; }

 private:
  KindlingStatus status_;
  int64_t row_;
  int64_t column_;
  int32_t validation_;
};

// The shortest digits that read back as the same number, in any locale.
std::string to_text(float value);
std::string to_text(double value);

template <typename Part>
void append_part(std::string& text, const Part& part) {
  if constexpr (std::is_floating_point_v<Part>) {
    text += to_text(part);
  } else if constexpr (std::is_integral_v<Part> || std::is_enum_v<Part>) {
    text += std::to_string(+part);
  } else {
    text += part;
  }
}

template <typename... Parts>
std::string concatenate(const Parts&... parts) {
  std::string text;
  (append_part(text, parts), ...);
  return text;
}

// Messages are whole sentences.
template <typename... Parts>
[[noreturn]] void fail(KindlingStatus status, const Parts&... parts) {
  throw Error(status, concatenate(parts...));
}

// For a bad feature, label or weight. The caller of the API names the row and the column.
template <typename... Parts>
[[noreturn]] void fail_at(int64_t row, int64_t column, const Parts&... parts) {
  throw Error(KINDLING_STATUS_INVALID_DATA, concatenate(parts...), row, column);
}

template <typename... Parts>
void require(bool condition, const Parts&... parts) {
  if (!condition) fail(KINDLING_STATUS_INVALID_ARGUMENT, parts...);
}

template <typename Real>
Real require_not_negative(const char* name, Real value) {
  require(value >= 0 && std::isfinite(value), name, " is ", value,
          ", but it must be finite and not negative.");
  return value;
}

}  // namespace kindling
