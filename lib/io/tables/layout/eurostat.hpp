#pragma once

#include "base/notes.hpp"
#include "io/tables/table_options.hpp"

namespace gsom::io {

/// Eurostat packs a row's keys into its first cell, under a header such as
/// freq,unit,geo\TIME_PERIOD, and writes flags after the numbers, as in "13 p". This gives each key
/// a column and drops the flags. Any other table is left as it is.
void unpack_eurostat(Table& table, Notes& notes);

}  // namespace gsom::io
