#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/notice.hpp"
#include "study/join/keys.hpp"
#include "study/join/sources.hpp"

namespace gsom::study {

/// Whether a row that matches no area is a total, or a second header row of labels.
bool is_total_or_labels(const Table& table, const Column& key, int row);

/// Sets the source's `area_of`, `leftovers` and `join`. `area_of_id` has an entry for each cell of
/// the chosen ids, and `area_ids` one for each area.
void match_rows(Source& source, const KeyChoice& choice, const std::vector<int>& area_of_id,
                const std::vector<std::string>& area_ids, Notices& notices);

/// Warns of the rows and areas that were left over. `fate_of_areas` ends the sentence about those
/// with no row; if it is empty, they are no cause for a warning.
void note_leftovers(const TableJoin& join, std::string_view fate_of_areas, Notices& notices);

}  // namespace gsom::study
