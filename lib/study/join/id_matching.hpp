#pragma once

#include <string>
#include <vector>

#include "study/cells/ids.hpp"
#include "study/join/sources.hpp"

/// Finds, for each id in a table, the same id among the areas'.
namespace gsom::study {

/// A column of the map, or a graph's nodes, that a table's key might refer to.
struct IdCandidate {
  IdCandidate(const Column& ids, bool made_by_format);

  const Column* column;
  IdIndex index;
  bool counter;         ///< It only numbers the features.
  bool small_numbers;   ///< So any column of counts or ranks matches it.
  bool chosen = false;  ///< By the user, so its name need not speak for it.
};

/// The different ids in the rows that `where` kept.
struct KeyCells {
  KeyCells(const Source& source, const Column& key);

  std::vector<std::string> spellings;  ///< After `rename`.
  std::vector<std::string> loose;      ///< Their loose_id().
  std::vector<bool> renamed;
  std::vector<int> of_row;  ///< For each row of the table; -1 for a blank or one left out.

  int size() const { return static_cast<int>(spellings.size()); }
};

/// What had to be overlooked for two ids to match.
enum class Likeness { exact, loose, renamed, part_of_cell, check_digit, squeezed, affix };

struct IdMatch {
  int position = IdIndex::none;  ///< Among the candidate's cells, or IdIndex::several.
  Likeness likeness = Likeness::exact;
};

/// By spelling alone. It is quick, and enough for most tables.
std::vector<IdMatch> match_spellings(const KeyCells& keys, const IdCandidate& ids);

/// By spelling, and then, where that leaves one answer: by the code or the name of a cell that has
/// both, without a check digit, without spaces and "and", or without a word such as County.
std::vector<IdMatch> match_ids(const KeyCells& keys, const IdCandidate& ids);

}  // namespace gsom::study
