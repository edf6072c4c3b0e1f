#pragma once

#include <string>
#include <vector>

#include "study/table/spelling.hpp"
#include "study/table/table.hpp"

/// Small tables that hold no signal, such as a standard population or a crosswalk. Their columns
/// have fixed names, and no cell may be left out. `given_by` is the setting that names the table.
namespace gsom::study {

/// Throws InputError if there is none.
const Column& column_of_side_table(const Table& table, const std::string& name,
                                   const char* given_by, const Spelling& format);

/// Throws InputError unless each cell is a number that is not negative. 25% is 0.25.
std::vector<double> numbers_in_side_table(const Table& table, const std::string& name,
                                          const char* given_by, const Spelling& format);

}  // namespace gsom::study
