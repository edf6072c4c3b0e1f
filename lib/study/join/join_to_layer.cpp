#include "study/join/join_to_layer.hpp"

#include "study/join/area_columns.hpp"
#include "study/join/compound_ids.hpp"
#include "study/join/key_columns.hpp"
#include "study/join/keys.hpp"
#include "study/join/match_rows.hpp"

namespace gsom::study {

void join_to_layer(std::vector<Source>& sources, Layer& map, Request& request, Notices& notices) {
  if (sources.size() > 1) {
    const MapCandidates of_map(map, request);
    const std::vector<IdCandidate>& candidates = of_map.all;
    lengthen_area_columns(sources, candidates, request, notices);
    for (Source& source : sources) add_compound_key(source, candidates, request.format, notices);
    const auto requested = requested_columns(sources, request);
    for (Source& source : sources) {
      if (source.is_layer) continue;
      const auto keys = possible_keys(source, requested, request.format);
      const auto choice = choose_key(source, keys, candidates, request);
      if (!choice) fail_for_key(source, keys, candidates, request, map.source);
      if (&source == sources.data() && choice->ids->column != &of_map.current) {
        refuse_merging(map, *choice->ids->column, source, *choice->key);
        identify_areas(map, *choice->ids->column, notices);
      }
      match_rows(source, *choice, map.area_of, map.ids, notices);
    }
  }
  sources.back().area_of = map.area_of;
  sources.back().join.matched = map.areas();
}

}  // namespace gsom::study
