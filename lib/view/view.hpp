#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/notes.hpp"
#include "gsom/contiguity.hpp"
#include "model/result_table.hpp"
#include "view/drawing/zoom.hpp"

/// Pages, figures and styles, from plain rings and a result table. They show whichever of these
/// columns the table has: `observed` and `filtered`, or `raw_rate` and `rate`; `risk`; their
/// `_lower` and `_upper`; `exceedance`, `signal`, `status` and `region`; `change`, `rising` and
/// `trend`; `band_N` and `mode_N`; `masked` and `reliable`; `cluster` and `cluster_p`; `forecast`.
/// A page also shows the table's groups, its listings, and the whole map's course.
namespace gsom::view {

/// The map that a page or a figure shows.
struct Areas {
  /// A shape that is one ring of one vertex is a point, and is drawn as a disc.
  std::shared_ptr<const Shapes> shapes;
  std::vector<std::string> ids;
  std::vector<std::string> names{};  ///< Empty, or one for each area.
  std::string source{};              ///< The file's name, without its folder.
  bool has_scale = true;             ///< False when the coordinates' unit is unknown.
  /// Empty, or for each area the name of the larger unit, such as a county, to outline.
  std::vector<std::string> units{};
  std::string unit_name{};  ///< What those units are, such as "County".
  std::vector<Zoom> zooms{};
  std::string group_name = "Group";  ///< What a result's groups are.
};

/// The author's choices. Those left empty are made from the result.
struct Presentation {
  std::string title;
  std::string credit;
  /// What a figure and a style show, and a page opens on: a theme's key, such as "rate", "signal"
  /// or "band_2", or "strata" for each of those. `legend` and `breaks` apply to it alone.
  std::string show;
  std::string legend;
  std::vector<double> breaks;  ///< Rising.
  int period = 0;
  int earlier_periods = 0;  ///< A figure also has a small map for this many periods before that.
};

/// A result, and the words that go with it.
struct Result {
  const ResultTable& table;
  std::string value_name{};  ///< The values' heading; empty if it is only a date, or there is none.
  std::string date{};        ///< The date that heads the values, if one does.
  Presentation presentation{};
  std::vector<std::string> areas_without_data{}, rows_without_area{};
};

/// A self-contained HTML page. Like the figures, it throws InputError if there is nothing to
/// `show`.
std::string result_page(const Areas& areas, const Graph& graph, const Result& result,
                        const Notes& notes);

/// A self-contained HTML page of the links, islands and near misses.
std::string graph_page(const Areas& areas, const Contiguity& contiguity,
                       const Presentation& presentation, const Notes& notes);

/// The bytes of a figure. The last two need Cairo, and so are only built with the command.
std::string svg_figure(const Areas& areas, const Result& result);
std::string png_figure(const Areas& areas, const Result& result);
std::string pdf_figure(const Areas& areas, const Result& result);

}  // namespace gsom::view
