#include "view/figure/plan.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "view/theme/titles.hpp"

namespace gsom::view {
namespace {

constexpr int most_small_maps = 20, most_parts = 9;

bool wants_gallery(const Contents& contents) {
  const Presentation& wanted = contents.presentation();
  return wanted.show == "strata" ||
         (contents.shown().kind == ThemeKind::part && wanted.show.empty() && wanted.breaks.empty());
}

void add_gallery(FigurePlan& plan, const Contents& contents) {
  const Theme& shown = contents.shown();
  const bool of_strata = shown.kind == ThemeKind::stratum;
  plan.kind = FigurePlan::Kind::gallery;
  for (const Theme& theme : contents.themes()) {
    if (theme.tab != shown.tab) continue;
    if (std::ssize(plan.maps) < (of_strata ? most_small_maps : most_parts))
      plan.maps.push_back(
          {&theme, theme.maps.data(), theme.maps[0].caption, contents.period_of(theme)});
    else if (of_strata)
      plan.left_out = fmt::format("The first {} strata are shown.", most_small_maps);
  }
}

void add_periods(FigurePlan& plan, const Contents& contents) {
  const Theme& theme = contents.shown();
  const int last = contents.presentation().period,
            earlier = contents.presentation().earlier_periods;
  // Steps of one length, back from the last period.
  const int step = earlier / most_small_maps + 1;
  plan.kind = FigurePlan::Kind::periods;
  for (int period = last - earlier / step * step; period <= last; period += step)
    plan.maps.push_back({&theme, &theme.maps.back(),
                         date_in_words(contents.table().periods[period]), period,
                         cluster_outlines(contents, contents.cells_of(period))});
  const Cells first = contents.cells_of(plan.maps[0].period);
  plan.coloured = {first.first, first.count * (last - plan.maps[0].period + 1)};
  if (step > 1) plan.left_out = fmt::format("One period in {} is shown.", step);
}

void add_theme(FigurePlan& plan, const Contents& contents) {
  const Theme& theme = contents.shown();
  const int period = contents.period_of(theme);
  std::vector<Outline> outlines = signal_outlines(contents, theme, plan.coloured);
  const bool crowded = too_many_to_mark(outlines);
  if (crowded || outlines.empty()) outlines = cluster_outlines(contents, plan.coloured);
  for (const Quantity& quantity : theme.maps) {
    plan.maps.push_back({&theme, &quantity, quantity.caption, period});
    if (quantity.fitted) plan.maps.back().outlines = outlines;
  }
  if (!crowded) return;
  const Theme* verdicts = contents.verdicts_on(theme);
  plan.kind = FigurePlan::Kind::with_verdicts;
  plan.maps.push_back({verdicts, verdicts->maps.data(), verdicts->maps[0].caption, period});
}

}  // namespace

FigurePlan plan_figure(const Contents& contents) {
  FigurePlan plan;
  plan.coloured = contents.cells_of(contents.period_of(contents.shown()));
  if (contents.presentation().earlier_periods > 0 && !contents.shown().is_still())
    add_periods(plan, contents);
  else if (wants_gallery(contents))
    add_gallery(plan, contents);
  else
    add_theme(plan, contents);
  return plan;
}

}  // namespace gsom::view
