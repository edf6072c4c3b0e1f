#pragma once

#include <string>
#include <string_view>

#include "io/files/file_format.hpp"
#include "io/tables/table_choice.hpp"

namespace gsom::io {

/// A Stata, SPSS or SAS file, through ReadStat. Declared missing values are blank, and dates ISO
/// 8601. A column whose values all have labels shows them, and NAME_code has its codes; if only
/// some have, NAME_label has those.
TablePart read_statistics_file(std::string_view bytes, FileFormat format, const std::string& source,
                               const std::string& encoding);

}  // namespace gsom::io
