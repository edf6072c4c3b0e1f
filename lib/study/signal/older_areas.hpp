#pragma once

#include <string>
#include <vector>

#include "study/join/crosswalk.hpp"
#include "study/join/sources.hpp"
#include "study/sums/cell_table.hpp"

namespace gsom::study {

/// The older areas of a crosswalk, while a signal is read. They are numbered after the map's, so
/// that their rows are read and checked like any others, and their numbers are then moved.
class OlderAreas {
 public:
  /// Gives those areas their rows, in the tables of counts and people. The sources are joined.
  OlderAreas(std::vector<Source>& sources, const std::vector<std::string>& ids,
             const Request& request, Notices& notices);

  /// The map's, and then theirs.
  const std::vector<std::string>& ids() const { return ids_; }
  /// A front end knows only the map's areas, so this spells the others out in a notice.
  Notice spelled(Notice notice) const;

  /// The same numbers on the map's areas alone. `name` says what they are, such as "cases".
  CellTable moved(const CellTable& table, const std::string& name, Notices& notices) const;
  /// For the columns that cannot be shared out, such as covariates: an older area's rows now count
  /// only where it has merely changed its id.
  void release(std::vector<Source>& sources) const;

 private:
  struct Origin {
    int area = 0;  ///< Among ids().
    double share = 0;
  };

  bool moves(int older) const { return !crosswalk_.areas()[older].stays_whole(); }
  /// For each row, the place of its id in the crosswalk, or −1.
  std::vector<int> older_of_rows(const Source& source) const;
  void take_rows(Source& source, bool has_amounts, Notices& notices);
  CellValue sum_for(const CellTable& table, std::size_t first, int area, bool& has_row) const;
  void note_losses(const CellTable& table, const std::string& name, Notices& notices) const;

  const Request& request_;
  Crosswalk crosswalk_;
  int areas_;
  IdIndex on_map_;
  std::vector<std::string> ids_;
  std::vector<std::vector<Origin>> origins_;  ///< For each of the map's areas.
  std::vector<double> kept_;  ///< For each older area, the share of it that is on the map.
  std::vector<int> renamed_;  ///< Likewise, the area that is all of it and no more, or −1.
};

}  // namespace gsom::study
