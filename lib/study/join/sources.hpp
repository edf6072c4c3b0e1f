#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "base/notice.hpp"
#include "study/join/layer.hpp"
#include "study/join/renames.hpp"
#include "study/request.hpp"
#include "study/table/conditions.hpp"
#include "study/table/table.hpp"

namespace gsom::study {

/// How one table's rows met the areas.
struct TableJoin {
  std::string source;
  std::string key;  ///< The table's column.
  std::string id;   ///< The areas' column; empty for row numbers or a graph's nodes.
  int matched = 0;  ///< Areas.
  std::vector<std::string> areas_without_data;
  std::vector<std::string> rows_without_area;  ///< Each key once.
  std::vector<std::string> suggestions;        ///< "'Eml' may be 'Elm'", for a few of those.
  std::optional<double> share_dropped;         ///< Of the values' sum, in those rows.
};

/// A quantity that has a column for each period or stratum, in place of a row.
struct Spread {
  struct Part {
    int column;  ///< Its position in the table.
    std::string label;
  };

  std::string name;     ///< By which the request knows the quantity.
  std::string stratum;  ///< The column of strata that the labels stand for; empty for periods.
  std::vector<Part> parts;
};

/// A table, or the layer's attributes, on its way to becoming a signal.
struct Source {
  Table table;
  bool is_layer = false;
  bool lists_cases = false;      ///< Each row is a case, and a column of ones was added.
  bool confidential = false;     ///< Its rows may be people, so messages quote none of its cells.
  std::string key;               ///< As the user gave it, if at all.
  std::vector<int> rows;         ///< Those that `where` kept.
  std::vector<int> area_of;      ///< For each row of the table; -1 for none. Set by the join.
  std::vector<int> leftovers;    ///< The rows of data that have no area.
  std::set<int> areas_in_parts;  ///< Those that are several features, which share an id.
  TableJoin join;
  std::vector<Spread> spreads;
  std::shared_ptr<const Renames> renames;  ///< Null without `rename`.
  /// For each row, how many of the file's rows it stands for; empty if the file was read whole.
  std::vector<std::int64_t> copies;
  Table head;                       ///< With `copies`, the file's first rows as they were,
  std::vector<int> chosen_in_head;  ///< and those of them that meet `where`.
  std::vector<double> days;         ///< Those that had rows, if each period's were tallied as one.

  std::int64_t copies_of(int row) const { return copies.empty() ? 1 : copies[row]; }
};

struct SourceColumn {
  Source* source = nullptr;
  const Column* column = nullptr;
  const Spread* spread = nullptr;  ///< Set if the column is one part of that,
  std::string label{};             ///< with this label.
};

/// Turns the tables of one request into its sources, one after another.
class SourceList {
 public:
  /// `map` and `renames` may be null.
  SourceList(const Request& request, const Layer* map, std::shared_ptr<const Renames> renames,
             Notices& notices);

  /// The next source, for the caller to give it a table before add().
  Source& begin();
  /// Whether each row of this table is to be counted as a case.
  bool lists_cases(const Table& table);
  /// For a caller that meets conditions as it reads: those on the columns of the next source's
  /// table, which add() then leaves alone.
  std::vector<Condition> take_conditions(const Table& table, bool has_compound_time);
  /// Adds the columns that the request makes from others, and chooses the rows.
  void add();
  /// The tables, and then the map's attributes. Throws InputError for a condition that fits none.
  std::vector<Source> finish();

 private:
  void complete(Source& source);

  const Request& request_;
  const Layer* map_;
  std::shared_ptr<const Renames> renames_;
  Notices& notices_;
  std::vector<Source> sources_;
  std::vector<bool> applied_;       ///< For each condition, whether some input has its column.
  std::vector<std::string> unmet_;  ///< The conditions, blanked once they are met in this table.
  std::set<std::string> header_of_cases_;
};

/// The names of the columns that the request reads from `file`, whose key is `key`.
std::vector<std::string> named_columns(const Request& request, const std::string& file,
                                       const std::string& key);

std::vector<const Table*> tables_of(const std::vector<Source>& sources);

/// Every table's column of this name, or the layer's if no table has it or only the layer spells
/// it so. FILE:COLUMN picks one source. An empty name has none.
std::vector<SourceColumn> find_source_columns(std::vector<Source>& sources, const std::string& name,
                                              const Spelling& format);
/// Likewise, but throws InputError, naming the `setting`, if there is none.
std::vector<SourceColumn> source_columns(std::vector<Source>& sources, const std::string& name,
                                         const std::string& setting, const Spelling& format);

/// Those that `value` names. Under `count_rows`, a column of ones in the first table, and in each
/// other one with the same columns.
std::vector<SourceColumn> value_columns(std::vector<Source>& sources, const Request& request);

}  // namespace gsom::study
