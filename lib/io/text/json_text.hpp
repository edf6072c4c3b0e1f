#pragma once

#include <string>
#include <string_view>

namespace gsom::io {

void append_json_string(std::string& out, std::string_view text);
/// In the shortest form that reads back the same, always with a point or an exponent so that
/// readers take the field for real; null if it is not finite.
void append_json_real(std::string& out, double value);
/// The most bytes that put_coordinate() touches.
inline constexpr int coordinate_bytes = 26;
/// Writes a finite number exactly, or to nine decimals if `rounded`, and returns its end.
char* put_coordinate(char* out, double value, bool rounded);

/// The text of a JSON string or number; empty for anything else.
std::string json_scalar_text(std::string_view json);
bool is_json_object_or_array(std::string_view text);

}  // namespace gsom::io
