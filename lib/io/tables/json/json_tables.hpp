#pragma once

#include <string>
#include <string_view>

#include "io/tables/table_choice.hpp"

namespace gsom::io {

/// Offers the tables in UTF-8 JSON or JSON Lines: lists of records, features or rows, wherever they
/// lie, or else an object of columns or of records by id.
void read_json_tables(std::string_view json, const std::string& source, TableChoice& choice);

}  // namespace gsom::io
