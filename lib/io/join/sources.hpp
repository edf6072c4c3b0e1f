#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/notes.hpp"
#include "io/common/table.hpp"
#include "io/join/renames.hpp"
#include "io/join/signal_request.hpp"
#include "io/maps/map.hpp"
#include "io/tables/conditions.hpp"

namespace gsom::io {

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

/// A table, or the layer's attributes, on its way to becoming a signal.
struct Source {
  Table table;
  bool is_layer = false;
  bool lists_cases = false;    ///< Each row is a case, and a column of ones was added.
  std::string key;             ///< As the user gave it, if at all.
  std::vector<int> rows;       ///< Those that --where kept.
  std::vector<int> area_of;    ///< For each row of the table; -1 for none. Set by the join.
  std::vector<int> leftovers;  ///< The rows of data that have no area.
  TableJoin join;
  std::shared_ptr<const Renames> renames;  ///< Null without --rename.
  /// For each row, how many of the file's rows it stands for; empty if the file was read whole.
  std::vector<std::int64_t> copies;
  Table head;                       ///< With `copies`, the file's first rows as they were,
  std::vector<int> chosen_in_head;  ///< and those of them that meet --where.

  std::int64_t copies_of(int row) const { return copies.empty() ? 1 : copies[row]; }
};

struct SourceColumn {
  Source* source = nullptr;
  const Column* column = nullptr;
};

/// The request's tables after --where, then the attributes of `map` if it is not null.
std::vector<Source> read_sources(const SignalRequest& request, const Map* map, Notes& notes);

/// The names of the columns that the request reads from `file`, whose key is `key`.
std::vector<std::string> named_columns(const SignalRequest& request, const std::string& file,
                                       const std::string& key);

std::vector<const Table*> tables_of(const std::vector<Source>& sources);

/// Every table's column of this name, or the layer's if no table has it or only the layer spells
/// it so. FILE:COLUMN picks one source. An empty name has none.
std::vector<SourceColumn> find_source_columns(std::vector<Source>& sources, const std::string& name,
                                              const TableOptions& format);
/// Likewise, but throws InputError, naming `flag`, if there is none.
std::vector<SourceColumn> source_columns(std::vector<Source>& sources, const std::string& name,
                                         const std::string& flag, const TableOptions& format);

/// Those that --value names. Under --count-rows, a column of ones in the first table, and in each
/// other one with the same columns.
std::vector<SourceColumn> value_columns(std::vector<Source>& sources, const SignalRequest& request);

}  // namespace gsom::io
