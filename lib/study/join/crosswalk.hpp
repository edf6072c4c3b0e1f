#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "study/cells/ids.hpp"
#include "study/table/spelling.hpp"
#include "study/table/table.hpp"

namespace gsom::study {

/// The table of `crosswalk`: for each older area, the share of it that lies in each of the map's.
class Crosswalk {
 public:
  struct Part {
    std::string to;
    double share = 0;
  };
  struct OldArea {
    std::string id;
    std::vector<Part> parts;  ///< The largest first.
    double stated = 0;        ///< The sum of the shares as they were written.

    bool stays_whole() const {
      return parts.size() == 1 && stated == 1 && loose_id(parts[0].to) == loose_id(id);
    }
  };
  /// Shares that miss 1 by less were rounded, and are scaled to add up to it.
  static constexpr double rounding = 0.005;

  /// Throws InputError for a table that lacks a column, or whose shares would make cases up.
  Crosswalk(const Table& table, const Spelling& format);

  const std::string& source() const { return source_; }
  /// In the order of their ids.
  const std::vector<OldArea>& areas() const { return areas_; }
  /// Negative for an id that is none of them.
  int find(std::string_view id) const { return index_.find(id).position; }

 private:
  std::string source_;
  std::vector<OldArea> areas_;
  IdIndex index_{{}};
};

}  // namespace gsom::study
