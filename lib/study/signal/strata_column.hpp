#pragma once

#include <array>
#include <string>
#include <unordered_map>
#include <vector>

#include "study/join/sources.hpp"
#include "study/sums/age_groups.hpp"

namespace gsom::study {

/// Each row's label in one column of `strata`: a cell, or the header of the numbers' own column.
class LabelOfRow {
 public:
  /// Throws InputError if the table has neither.
  LabelOfRow(const SourceColumn& numbers, const std::string& name, const Request& request);

  const std::string& operator()(int row) const {
    return column_ != nullptr ? column_->cells[row] : header_;
  }

 private:
  const Column* column_ = nullptr;
  std::string header_;
};

/// The levels of one column of `strata`, among the cases and the people. Age bands are the same if
/// they hold the same ages. Other labels are compared as `where` compares them, so M is m.
class StrataColumn {
 public:
  StrataColumn(const std::string& name, const std::vector<SourceColumn>& cases,
               const std::vector<SourceColumn>& people, const Request& request, bool may_be_ages,
               Notices& notices);

  const std::vector<Level>& levels() const { return levels_; }
  int level_of(const std::string& label, bool of_people) const {
    return level_with_.at(of_people ? 1 : 0).at(label);
  }
  int widest(int level) const { return widest_[level]; }
  bool has_bands() const;

 private:
  std::vector<Level> levels_;
  std::array<std::unordered_map<std::string, int>, 2> level_with_;
  std::vector<int> widest_;
};

}  // namespace gsom::study
