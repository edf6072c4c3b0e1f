#pragma once

#include <string>
#include <string_view>

#include "io/files/output_file.hpp"
#include "model/result_table.hpp"

namespace gsom::io {

/// Quoted if need be, and after an apostrophe if a spreadsheet would take it for a formula.
std::string csv_text_cell(std::string_view text);

/// Writes `id`, then `time` if there are periods, then the fields: a row for each area in each
/// period, with numbers in their shortest exact form and null as an empty cell. A table with no
/// ids has just its fields.
void write_results_csv(OutputFile& file, const ResultTable& results, int threads);

}  // namespace gsom::io
