#pragma once

#include <string>
#include <vector>

#include "base/notes.hpp"
#include "io/tables/table_options.hpp"

namespace gsom::io {

/// A sheet of a workbook, a layer of a GIS file or a list in a JSON file.
struct TablePart {
  std::string name;  ///< As --sheet takes it; empty if the format holds only one table.
  Table table;
  Notes notes;
  bool is_start = false;  ///< The table has only the first rows of a long file.
};

/// How many of the wanted columns the table has, or −1 if it has no numbers.
int wanted_columns_in(const Table& table, const TableOptions& options);

/// Takes the parts of a file as they are read, and keeps the one that --sheet names, or else the
/// one with the most wanted columns.
class TableChoice {
 public:
  enum class Keep { best, all };
  TableChoice(std::string source, const TableOptions& options, Keep keep)
      : source_(std::move(source)), options_(options), keep_(keep) {}

  /// Call once for each part, before it is read. `noun` is what the format calls its parts.
  bool wants(const std::string& name, const char* noun);
  void offer(TablePart part);

  /// Throws InputError if no part was offered.
  std::vector<TablePart> take_all();
  /// Throws InputError unless one part is best.
  Table take_best(Notes& notes);

 private:
  bool is_sheet_of_area(const TablePart& part) const;
  TablePart stacked();

  std::string source_;
  const TableOptions& options_;
  Keep keep_;
  const char* noun_ = "table";
  std::vector<std::string> names_;
  std::vector<TablePart> kept_, of_areas_;
  std::vector<std::string> best_names_;
};

}  // namespace gsom::io
