#pragma once

#include <vector>

#include "study/join/sources.hpp"

/// What a request may mean by a name that is no column.
namespace gsom::study {

/// Adds a column for each name of numbers such as POS+NEG, whose parts the table has.
void add_sum_columns(Source& source, const Request& request, Notices& notices);

/// Takes pop_0-4, pop_5-9 … for the strata of `pop`, and pop_2019, pop_2020 … for its periods.
void find_spreads(std::vector<Source>& sources, const Request& request, Notices& notices);

/// Gives the name in `strata` to a table's one column of that kind, such as age_group for age.
void rename_strata_columns(std::vector<Source>& sources, const Request& request, Notices& notices);

}  // namespace gsom::study
