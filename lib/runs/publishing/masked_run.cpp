#include "runs/publishing/masked_run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/words.hpp"
#include "model/publishing/masked_tables.hpp"
#include "model/result_parts.hpp"
#include "study/cells/cell_values.hpp"
#include "study/join/likely_columns.hpp"
#include "study/table/column_kinds.hpp"

namespace gsom::runs::publication {
namespace {

/// Those of a model's notices that quote a number of cases are said again without it.
void leave_out_counts(Notice& notice) {
  static const std::map<std::string, std::string> texts{
      {"counts_without_exposure",
       "The fit leaves out the cases of areas with a zero or missing population or expected count"},
      {"expected_far_above_cases",
       "The expected counts add up to far more than the cases, so every risk is near 0"},
      {"too_many_positives", "There are more positives than trials"},
      {"too_few_cases", "All the counts add up to less than one case"}};
  const auto text = texts.find(notice.code);
  if (text == texts.end()) return;
  notice.text =
      text->second + (notice.areas.empty() ? "" : ": " + area_list(notice.areas, 5)) + ".";
}

Run run_discreetly(const study::Study& study, const std::function<Run(Notices&)>& estimate,
                   Notices& notices) {
  try {
    Notices said;
    Run run = estimate(said);
    for (Notice& notice : said) leave_out_counts(notices.emplace_back(std::move(notice)));
    return run;
  } catch (const NoticeError<CellError>& error) {
    Notice notice = error.notice;
    leave_out_counts(notice);
    // As a CellError it would be placed in its table, with the cell's text.
    notice.text = fmt::format("The area {}{}: {}", area_mark(error.area()),
                              study.periods.empty() ? "" : " in " + study.periods[error.period()],
                              notice.text);
    refuse(notice);
  }
}

/// Any number may be a count, a part of one or a rate. Only those are kept that are known not to
/// be.
bool may_tell_a_count(const study::Column& column, const study::Study& study) {
  const std::string& name = column.name;
  const auto is_id = [&](const study::Source& source) { return source.join.id == name; };
  if (words::folded(name) == words::folded(study.name)) return true;
  if (column.cells == study.ids || std::ranges::any_of(study.sources, is_id)) return false;
  if (study::sounds_like_count(name) || study::sounds_like_rate(name)) return true;
  if (std::ranges::count(study.covariates, name, &Covariate::name) > 0 ||
      column.cells == study.groups || study::sounds_like_id(name) ||
      study::has_sign(name, {" name ", "fp "}) || study::could_be_population(column) ||
      study::could_be_expected(column))
    return false;
  return std::ranges::any_of(column.cells, [](const std::string& cell) {
    return std::ranges::any_of(cell, words::is_digit) &&
           (study::parse_cell_value(cell, study::DecimalMark::point, {}) ||
            study::parse_cell_value(cell, study::DecimalMark::comma, {}));
  });
}

std::vector<std::string> columns_to_leave_out(const study::Study& study) {
  std::vector<std::string> names;
  for (const study::Source& source : study.sources) {
    for (const study::Column& column : source.table.columns) {
      if (source.is_layer && may_tell_a_count(column, study)) names.push_back(column.name);
    }
  }
  return names;
}

void refuse_map_of_cases(const study::Study& study) {
  const auto is_map_of_cases = [](const study::Source& one) {
    return one.is_layer && one.lists_cases;
  };
  if (std::ranges::none_of(study.sources, is_map_of_cases)) return;
  refuse({"cannot_mask",
          fmt::format("{} cannot hide counts of the map's own rows, since the result repeats them.",
                      setting("mask")),
          "Give the cases as a table, and a map with a row for each area."});
}

/// Brings what run_estimate() made from the tables into line with them.
void restate(Run& run) {
  for (auto& [name, table] : run.tables) {
    if (name == "overall") table = *run.table.overall;
    if (name == "groups") table = *run.table.groups;
  }
  Record& record = run.record;
  for (const ResultColumn& column : run.table.overall->columns) {
    for (std::size_t period = 0; period < column.numbers.size(); ++period) {
      Record& entry = record["overall"][period];
      if (entry.contains(column.name) && column.type == ResultColumn::Type::real)
        entry[column.name] = column.numbers[period];
    }
  }
  const ResultColumn& status = *run.table.find("status");
  for (int code = 0; code < std::ssize(status.levels); ++code)
    record["statuses"][status.levels[code]] = std::ranges::count(status.numbers, code);
  run.summary.front() = count_statuses(run.table);
}

void describe_mask(const publishing::Mask& mask, int limit, const study::Study& study, Run& run) {
  const auto hidden = [](const std::vector<bool>& cells) {
    return static_cast<std::size_t>(std::count(cells.begin(), cells.end(), true));
  };
  const auto unreliable = std::ranges::count(run.table.numbers("reliable"), 0.0);
  // How many of them are small is not said, since that would narrow down their values.
  run.record["mask"] = {{"limit", limit},
                        {"areas", hidden(mask.areas)},
                        {"groups", hidden(mask.groups)},
                        {"overall", hidden(mask.overall)},
                        {"strata", hidden(mask.strata)},
                        {"unreliable", unreliable},
                        {"columns_left_out", columns_to_leave_out(study)}};
  const std::string line = fmt::format(
      "Masked: {} of the areas' {}, for being from 1 to {} or for giving such a count away. "
      "Unreliable: {}, whose interval is at least as wide as the estimate.",
      hidden(mask.areas), words::counted(mask.areas.size(), "count"), limit - 1, unreliable);
  run.summary.push_back(line);
  run.table.description.push_back(
      {"Small counts", {line, "Every count took part in the estimates, masked or not."}});
}

}  // namespace

Run run_masked(const Graph& graph, const study::Study& study, const EstimateModel& model,
               const Publishing& wanted, const std::function<Run(Notices&)>& estimate,
               Notices& notices) {
  const int limit = wanted.mask.value_or(0);
  refuse_map_of_cases(study);
  publishing::check_maskable(graph, study.signal, !study.covariates.empty(), model, limit);
  Run run = run_discreetly(study, estimate, notices);
  if ((model.beta || model.area_effects) && publishing::estimates_repeat_counts(run.table, limit)) {
    refuse({"cannot_mask",
            fmt::format("This model smooths so little that its estimates nearly repeat the counts "
                        "that {} is to hide.",
                        setting("mask")),
            fmt::format("Leave out {} and {}.", setting("beta"), setting("area_effects"))});
  }
  const auto strata = std::ranges::find(run.tables, "strata", [](auto& one) { return one.first; });
  const bool has_strata = strata != run.tables.end();
  const bool stand_alone = study.signal.periods == 1 || model.beta.has_value();
  const publishing::Mask mask = publishing::choose_mask(
      run.table, study.signal, {limit, has_strata && wanted.by_stratum, stand_alone}, notices);
  publishing::apply_mask(mask, limit, run.table);
  if (has_strata) publishing::apply_mask_to_strata(mask, limit, strata->second);
  restate(run);
  describe_mask(mask, limit, study, run);
  return run;
}

}  // namespace gsom::runs::publication
