#pragma once

#include <optional>
#include <string>
#include <vector>

#include "view/theme/look.hpp"
#include "view/theme/scale.hpp"
#include "view/theme/standings.hpp"
#include "view/theme/themes.hpp"

namespace gsom::view {

/// A run of cells. A cell is one area in one period, at period·areas + area.
struct Cells {
  std::size_t first = 0, count = 0;
};

/// What is outlined on the maps of the fit.
enum class Outlines { none, regions, signals, clusters };

/// A result's groups are outlined, unless other units are.
Areas with_groups_outlined(Areas areas, const ResultTable& table);

/// What a result's page, figure and style show, decided once so that they agree.
class Contents {
 public:
  /// `result` must outlive this. Throws InputError if it has nothing of what it is to show.
  explicit Contents(const Result& result);

  const ResultTable& table() const { return result_.table; }
  const Presentation& presentation() const { return result_.presentation; }
  const Measure& measure() const { return measure_; }
  const std::vector<Theme>& themes() const { return themes_; }
  const Theme& shown() const { return themes_[shown_]; }
  /// Null if there is no such theme.
  const Theme* find(const std::string& key) const;
  /// The theme of the signals or the trends that are marked on `theme`, or null.
  const Theme* verdicts_on(const Theme& theme) const { return find(theme.verdicts); }
  /// What each cell reported.
  const std::vector<Standing>& standings() const { return standings_; }
  Outlines outlines() const;

  Cells all_cells() const { return {0, standings_.size()}; }
  Cells cells_of(int period) const { return {period * table().ids.size(), table().ids.size()}; }

  /// The period that `theme` is drawn for: the author's choice, unless the theme is still.
  int period_of(const Theme& theme) const;
  /// That period's label, or for a surprise the past period's. Empty without periods.
  std::string period_label(const Theme& theme) const;

  /// A column of the table, or one of those in derived.hpp. Empty if there is neither.
  const std::vector<double>& numbers(const std::string& name) const;
  /// NaN where there is no value, or no people for it to apply to.
  std::vector<double> values(const Quantity& quantity, Cells cells) const;
  /// How each of these cells is drawn on the map of `quantity`.
  std::vector<Standing> looks(const Quantity& quantity, Cells cells) const;
  ColourScale scale(const Theme& theme, Cells cells) const;

  /// The author's, or else what is mapped and when, in words. It names a `lone_map`, if given one.
  std::string title(const Quantity* lone_map = nullptr) const;
  /// A sentence for when the observed and fitted maps look alike; otherwise empty.
  std::string remark(Cells cells) const;
  /// Whether these cells come too early to have a change.
  bool lacks_baseline(Cells cells) const;

 private:
  bool is_ratio(const Theme& theme) const;
  ColourScale scale_by_breaks(const Theme& theme) const;
  std::optional<double> held_level(Cells cells) const;

  const Result& result_;
  std::vector<ResultColumn> derived_;
  Measure measure_;
  std::vector<Theme> themes_;
  std::size_t shown_ = 0;
  std::vector<Standing> standings_;
};

}  // namespace gsom::view
