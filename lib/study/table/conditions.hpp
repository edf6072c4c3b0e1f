#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/notice.hpp"
#include "study/table/spelling.hpp"
#include "study/table/table.hpp"

/// The conditions of `where`, such as sex=F, result!=negative and date>=2020-03-09.
namespace gsom::study {

enum class Comparison { equal, unequal, less, at_most, greater, at_least };

struct Condition {
  std::string name;  ///< Of the column, as it was typed.
  Comparison comparison = Comparison::equal;
  std::string value;
  const Column* column = nullptr;  ///< Set by condition_on().
};

/// The ways to split `text` at a comparison, the likeliest first. None if it is no condition.
std::vector<Condition> readings_of_condition(const std::string& text);

/// The reading of `text` that names a column; `find` gives null for a name that is none. A column's
/// exact name wins, even if it holds a comparison's sign. FILE:COLUMN names a column of `file`
/// alone.
std::optional<Condition> condition_on(const std::string& file, const std::string& text,
                                      const std::function<const Column*(const std::string&)>& find);

/// Says that no column of `tables` is the one that the condition names.
[[noreturn]] void fail_for_condition(const std::vector<const Table*>& tables,
                                     const std::string& text);

/// The rows of `table` that meet the conditions. Equalities on one column are alternatives, and all
/// else must hold. Throws InputError if no row is left, or if a cell cannot be compared.
std::vector<int> rows_meeting(const Table& table, const std::vector<Condition>& conditions,
                              const Spelling& format, Notices& notices);

}  // namespace gsom::study
