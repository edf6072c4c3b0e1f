#pragma once

#include <string>
#include <vector>

namespace gsom::io {

/// One output field. Its values are at period·areas + area.
struct ResultField {
  enum class Type { real, integer, boolean, text };
  std::string name;
  Type type = Type::real;
  std::vector<double> numbers;     ///< NaN is null. Empty for text.
  std::vector<std::string> texts;  ///< Only for text.
};

/// What a run adds to each area.
struct ResultFields {
  std::vector<std::string> ids;
  std::vector<std::string> periods;  ///< Their labels (ISO 8601 for dates); empty without periods.
  std::vector<ResultField> fields;
};

}  // namespace gsom::io
