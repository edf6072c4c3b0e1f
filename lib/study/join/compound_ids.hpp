#pragma once

#include <string>
#include <vector>

#include "base/notice.hpp"
#include "study/join/id_matching.hpp"
#include "study/join/layer.hpp"

/// Ids that are spread over several columns, as in `key` state+county and `id` STATE+NAME.
namespace gsom::study {

/// Gives the map the ids in the column, or the columns, that `id` names.
void identify_areas_by(Layer& map, const std::string& name, Notices& notices);

/// If the source's key is several columns, adds a column that has them as one. It is spelled in the
/// way that matches the most candidates, for a spreadsheet drops each part's leading zeros.
void add_compound_key(Source& source, const std::vector<IdCandidate>& candidates,
                      const Spelling& format, Notices& notices);

/// Throws InputError if `ids`, which gsom chose, would make one area of features that another
/// column tells apart.
void refuse_merging(const Layer& map, const Column& ids, const Source& source, const Column& key);

}  // namespace gsom::study
