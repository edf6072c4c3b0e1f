#pragma once

#include <string>
#include <vector>

#include "model/result_table.hpp"
#include "view/theme/look.hpp"

namespace gsom::view {

/// What each of the table's cells reported. None is `unreliable`, which is a matter of one map.
std::vector<Standing> standings_of(const ResultTable& table);

/// How a cell is drawn on one map. A masked count leaves its estimate to be seen.
inline Standing standing_on_map(Standing reported, bool has_value, bool reliable) {
  if (!has_value || !has_people(reported)) return reported;
  if (!reliable) return Standing::unreliable;
  return reported == Standing::masked ? Standing::observed : reported;
}

/// For a legend, in the words that suit the table's model.
std::string label_of(Standing standing, const ResultTable& table);

/// Sentences on what is masked, and on what makes an estimate unreliable.
std::string masking_in_words(const ResultTable& table);
std::string unreliability_in_words(const ResultTable& table);

/// "Population", "Trials" or "Expected"; empty if the table has no such numbers.
std::string exposure_name(const ResultTable& table);

/// Whether what the table has as its population is a number of trials.
bool counts_trials(const ResultTable& table);

}  // namespace gsom::view
