#pragma once

#include <span>
#include <unordered_set>
#include <vector>

#include "study/join/id_matching.hpp"
#include "study/join/sources.hpp"
#include "study/request.hpp"

namespace gsom::study {

/// The ids that the map has, and if those are only row numbers, each column that could give it
/// some.
struct MapCandidates {
  MapCandidates(const Layer& map, const Request& request);
  MapCandidates(const MapCandidates&) = delete;
  MapCandidates& operator=(const MapCandidates&) = delete;

  Column current;  ///< With a cell for each feature.
  std::vector<IdCandidate> all;
};

/// The columns from `first` to the last that `time_columns` names, in the table's order.
std::span<const Column> time_columns_of(const Table& table, const Column& first,
                                        const Request& request);

/// The columns of data, which are no keys. A misspelt one is an error here, before any about ids.
std::unordered_set<const Column*> requested_columns(std::vector<Source>& sources,
                                                    const Request& request);

/// The key that the user named, or else every column that could be one.
std::vector<const Column*> possible_keys(const Source& source,
                                         const std::unordered_set<const Column*>& requested,
                                         const Spelling& format);

}  // namespace gsom::study
