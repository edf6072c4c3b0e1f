#pragma once

#include <functional>
#include <set>
#include <string>
#include <vector>

#include "gsom/contiguity.hpp"
#include "gsom/trend_filter.hpp"
#include "model/result_table.hpp"
#include "study/join/sources.hpp"

namespace gsom::jobs {

/// The areas that --drop names. They keep their numbers, but have no links and no data.
class DroppedAreas {
 public:
  DroppedAreas() = default;
  /// Throws InputError for a name that is none of `ids`, or if no area would be left.
  DroppedAreas(const std::vector<std::string>& names, const std::vector<std::string>& ids);

  const std::vector<int>& areas() const { return dropped_; }
  /// Of the other areas, which the graphs and shapes below number from 0.
  const std::vector<std::string>& kept_ids() const { return kept_ids_; }

  /// Before the signal is read, so that nothing in their rows counts or is refused.
  void leave_out_rows(std::vector<study::Source>& sources) const;
  /// After it is read, since no row may have meant zero.
  void blank(Signal& signal) const;

  Graph among_kept(const Graph& whole) const;
  /// Lends `link` the kept areas' shapes, and renumbers what it finds for the whole map.
  Contiguity link_kept(Shapes& shapes, const std::function<Contiguity(const Shapes&)>& link) const;
  Graph on_whole_map(const Graph& graph) const;

  // For a model that an island without data would disturb, and that so runs on the others alone.

  Signal among_kept(Signal signal) const;
  /// Gives the dropped areas nulls, and the status `unknown`.
  void spread_over_map(ResultTable& results) const;
  int area_of_kept(int kept) const { return kept_[kept]; }

 private:
  std::vector<int> dropped_, kept_;
  std::vector<int> kept_number_;  ///< For each area; −1 if it is dropped.
  std::vector<std::string> kept_ids_;
  std::set<std::string> dropped_ids_;
};

}  // namespace gsom::jobs
