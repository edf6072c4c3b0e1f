#pragma once

#include <array>
#include <string_view>

/// What the page, the figure and the QGIS style have in common.
namespace gsom::view {

/// A line with round ends, in a square tile that repeats.
struct Mark {
  double x1, y1, x2, y2, width;
};
inline constexpr int tile_side = 6;

/// An area's status, or what matters more on a map: that its count is masked or its estimate is
/// unreliable, or that a rate would mean nothing, as it has no people or no table says that it has.
enum class Standing : char {
  observed,
  suppressed,
  filled,
  unknown,
  unpeopled,
  uncounted,
  masked,
  unreliable
};

inline constexpr std::array all_standings{
    Standing::observed,  Standing::suppressed, Standing::filled, Standing::unknown,
    Standing::unpeopled, Standing::uncounted,  Standing::masked, Standing::unreliable};

inline bool has_data(Standing standing) {
  return standing <= Standing::suppressed || standing == Standing::masked;
}
inline bool has_people(Standing standing) {
  return standing != Standing::unpeopled && standing != Standing::uncounted;
}

/// How areas of one standing are told from the rest: by texture, which needs no colour vision.
struct Look {
  std::string_view name;  ///< For the statuses, as in the `status` field.
  std::string_view label;
  std::string_view blank;  ///< The fill where there is no value.
  std::array<Mark, 2> marks;

  bool textured() const { return marks[0].width > 0; }
};

inline const Look& look_of(Standing standing) {
  static constexpr Mark rising{0, 6, 6, 0, 0.6}, falling{0, 0, 6, 6, 0.6};
  static constexpr std::array<Look, all_standings.size()> looks{{
      {"observed", "Observed", "#e8e8e8", {}},
      {"suppressed",
       "Suppressed count",
       "#e8e8e8",
       {{{1.5, 1.5, 1.6, 1.5, 1.3}, {4.5, 4.5, 4.6, 4.5, 1.3}}}},
      {"filled", "No data; filled from neighbours", "#e8e8e8", {{rising}}},
      {"unknown", "No estimate", "#b4b4b4", {{rising, falling}}},
      {"unpeopled", "No people", "#d4d4d4", {}},
      {"uncounted", "No population given", "#e8e8e8", {{{0, 3, 6, 3, 0.25}}}},
      {"masked", "Masked count", "#c3ccd4", {}},
      {"unreliable", "Unreliable estimate", "#ffffff", {{falling}}},
  }};
  return looks[static_cast<int>(standing)];
}

/// A line on a map and in its legend. Widths are in the figure's units, which are about pixels.
struct Line {
  std::string_view colour;
  double width = 1;
  double opacity = 1;
  double dash = 0;  ///< The length of a dash and of a gap; 0 for a solid line.
};

inline constexpr double usual_level = 0.95;

inline constexpr std::string_view no_baseline_yet = "This period has no baseline to compare with.";

inline constexpr std::string_view ink = "#222222", paper = "#ffffff";
inline constexpr Line region_line{ink, 0.9}, unit_line{"#555555", 0.75, 0.9};
inline constexpr Line high_line{"#000000", 1.7}, low_line{"#0050c8", 1.2, 1, 3};
inline constexpr Line cluster_line{"#000000", 2}, chance_cluster_line{"#555555", 1.2, 1, 3};

/// The fills of maps that only tell the flagged areas from the rest, which fade.
inline constexpr std::string_view high_fill = "#d7301f", low_fill = "#92c5de",
                                  chance_fill = "#fee8c8", faded_fill = "#f7f7f7";
inline constexpr std::string_view low_cluster_fill = "#4393c3";

/// A signal's triangle is this share of its area's size across, up to a limit in the figure's
/// units. One that would be smaller than the least is left out.
inline constexpr double triangle_share = 0.42, widest_triangle = 9, least_triangle = 3;

}  // namespace gsom::view
