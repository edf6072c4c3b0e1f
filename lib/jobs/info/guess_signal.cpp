#include "jobs/info/guess_signal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "base/words.hpp"
#include "jobs/info/column_summaries.hpp"
#include "jobs/info/row_layouts.hpp"
#include "jobs/info/table_roles.hpp"
#include "study/cells/numbers.hpp"
#include "study/join/likely_columns.hpp"
#include "study/table/column_kinds.hpp"
#include "study/table/columns.hpp"

namespace gsom::jobs {
namespace {

void use_part(const FilePart& part, Reading& reading) {
  SignalFiles& request = reading.request;
  if (part.is_map || std::ranges::count(request.tables, part.path) > 0) return;
  request.tables.push_back(part.path);
  reading.tables.push_back(&part);
  if (request.reading.sheet.empty() && request.tables.size() == 1)
    request.reading.sheet = part.name;
}

/// With no header, only the file's name says what its numbers are.
bool is_bare_population(const FilePart& part) {
  return part.lacks_header &&
         study::sounds_like_population(std::filesystem::path(part.path).stem().string());
}

/// Declares the few words or negative codes among counts. They hide small counts if there are none.
void declare_codes(const ValueColumns& values, Reading& reading) {
  constexpr std::size_t most_codes = 3;
  constexpr double highest_threshold = 20;
  std::set<std::string> codes;
  double least = highest_threshold + 1;
  bool zeros = false;
  for (const study::Column* column : values.columns) {
    for (const std::string& text : column->cells) {
      const auto cell = study::parse_cell_value(text, study::DecimalMark::point, {});
      const bool nines = text.starts_with("-9") && text.find_first_not_of("-9") == text.npos;
      if ((!cell && !study::spells_number(text)) || (nines && values.counts)) codes.insert(text);
      if (codes.size() > most_codes) return;
      if (!cell || cell->upper > cell->value) continue;
      zeros = zeros || cell->value == 0;
      if (cell->value > 0) least = std::min(least, cell->value);
    }
  }
  const bool hide = values.counts && least > 2 && least <= highest_threshold;
  for (const std::string& code : codes) {
    if (!hide) {
      reading.request.format.missing.push_back(code);
      reading.remarks.push_back(fmt::format(
          "{} is taken as missing. If it hides a small count, give --suppressed with its range.",
          words::shown(code)));
      continue;
    }
    reading.request.suppressed.push_back(fmt::format("{}={}-{}", code, zeros ? 1 : 0, least - 1));
    reading.remarks.push_back(
        fmt::format("{} is taken to hide a count under {}, the least that is shown. Check the "
                    "publisher's rule.",
                    words::shown(code), least));
  }
}

class ReadingFinder {
 public:
  ReadingFinder(const std::vector<FilePart>& parts, const FilePart& map, const SignalFiles& given,
                const std::string& id)
      : map_(map), given_(given), id_(id) {
    for (const FilePart& part : parts) {
      if (part.respells) renames_ = &part;
      if (!part.is_map && !part.respells) usable_.push_back(&part);
    }
    usable_.push_back(&map);
  }

  std::vector<Reading> find() && {
    for (const FilePart* part : usable_) add_readings_of(*part);
    std::ranges::stable_sort(found_, {}, &Reading::score);
    return std::move(found_);
  }

 private:
  Reading start(const FilePart& part, std::string subject, double doubt) const {
    constexpr double of_the_map = 3;
    Reading reading{given_, {}, fmt::format("{} of {}", subject, part.path)};
    reading.doubt = doubt + (part.is_map ? of_the_map : 0);
    use_part(part, reading);
    reading.renames = renames_;
    if (renames_ != nullptr) reading.request.rename = renames_->path;
    return reading;
  }

  void add_readings_of(const FilePart& part) {
    if (is_bare_population(part)) return;
    constexpr std::size_t most_tried = 3;
    constexpr double of_any_list = 2.5;
    const bool people = !part.is_map && lists_people(part.table);
    const std::vector<ValueColumns> all = likely_values(part.table);
    if (!part.is_map && (people || all.empty() || all[0].doubt >= 2)) {
      Reading list = start(part, "one case for each row", people ? 0 : of_any_list);
      list.request.count_rows = true;
      add_best_of(with_exposures(list, part, nullptr), {RowLayout{}});
    }
    if (!part.is_map && !people && add_area_columns(part, all)) return;
    // Ages or sexes with a column of numbers may be people, and their numbers must not be quoted.
    for (std::size_t at = 0; at < std::min(all.size(), most_tried); ++at) {
      if (people && all[at].doubt > 0 && !has_sign_of_total(all[at])) continue;
      add_values(part, all[at], people);
    }
  }

  static bool has_sign_of_total(const ValueColumns& values) {
    return study::has_sign(values.columns[0]->name, {" value ", " total ", " valor ", " pos "});
  }

  /// A row for each period, and a column for each area.
  bool add_area_columns(const FilePart& part, const std::vector<ValueColumns>& values) {
    const std::vector<std::string> times = likely_times(part.table);
    // wk1, wk2 and wk3 are periods, though they would match areas that are numbered.
    const auto starts_run = [&](const ValueColumns& run) {
      return run.columns.size() > 1 && std::ranges::count(times, run.columns[0]->name) > 0;
    };
    if (times.empty() || std::ranges::any_of(values, starts_run)) return false;
    Reading plain = start(part, "the column for each area", 0);
    plain.request.time = times[0];
    try_reading(plain, map_, id_);
    if (!plain.works) {
      // With a row for each period, this is still the likeliest, and its error names the cure.
      const study::Column* time = study::find_table_column(part.table, times[0], {});
      if (time != nullptr && study::distinct_cells(*time).size() == time->cells.size())
        found_.push_back(plain);
      return false;
    }
    const study::Column& last = part.table.columns.back();
    const bool counts =
        !study::sounds_like_rate(last.name) && !study::holds_fractions(last) &&
        std::ranges::none_of(last.cells, [](auto& cell) { return cell.find('.') != cell.npos; });
    add_best_of(counts ? with_exposures(plain, part, nullptr) : std::vector{plain}, {RowLayout{}});
    return true;
  }

  void add_values(const FilePart& part, const ValueColumns& values, bool people) {
    const study::Column& first = *values.columns.front();
    const bool wide = values.columns.size() > 1;
    const std::string name = wide ? first.name + ".." + values.columns.back()->name : first.name;
    Reading plain = start(part, words::shown(name), values.doubt);
    (wide ? plain.request.time_columns : plain.request.value) = name;
    if (part.is_start) plain.request.repeats = study::Repeats::sum;
    if (!people) declare_codes(values, plain);
    add_best_of(values.counts ? with_exposures(plain, part, &first) : std::vector{plain},
                row_layouts(part.table, wide));
  }

  /// With each population or the like, the table's own first; and last with none.
  std::vector<Reading> with_exposures(const Reading& plain, const FilePart& own,
                                      const study::Column* values) const {
    std::vector<Reading> all;
    const auto add = [&](const FilePart& part) -> SignalFiles& {
      use_part(part, all.emplace_back(plain));
      all.back().request.counts = true;
      return all.back().request;
    };
    std::vector<const FilePart*> parts = usable_;
    std::stable_partition(parts.begin(), parts.end(),
                          [&](const FilePart* part) { return part == &own; });
    for (const FilePart* part : parts) {
      const auto& columns = part->table.columns;
      const auto expected = std::ranges::find_if(columns, study::could_be_expected);
      if (expected != columns.end()) add(*part).expected = expected->name;
      for (const std::string& name : likely_populations(part->table)) add(*part).population = name;
      if (is_bare_population(*part)) add(*part).population = columns[1].name;
      const std::string trials =
          part == &own && values != nullptr ? likely_trials(own.table, *values) : "";
      if (trials.empty()) continue;
      SignalFiles& tested = add(own);
      tested.population = trials;
      tested.trials = true;
    }
    all.push_back(plain);
    return all;
  }

  /// Keeps the first that works, of each exposure with each layout.
  void add_best_of(const std::vector<Reading>& exposures, const std::vector<RowLayout>& layouts) {
    for (const Reading& exposure : exposures) {
      for (const RowLayout& layout : layouts) {
        std::optional<Reading> reading = with_layout(exposure, layout);
        if (!reading) continue;
        try_reading(*reading, map_, id_);
        if (!reading->works) continue;
        refine(*reading);
        found_.push_back(*reading);
        add_as_new_cases(*reading);
        add_other_kinds(exposure, layout);
        return;
      }
    }
    // What stops a table with periods is most likely in them.
    const auto timed = std::ranges::find_if(layouts, [](auto& one) { return !one.time.empty(); });
    const auto likeliest =
        timed == layouts.end() ? std::nullopt : with_layout(exposures[0], *timed);
    found_.push_back(likeliest.value_or(exposures[0]));
  }

  /// Counts that rise for a few periods may be a growing epidemic's. That is always second best.
  void add_as_new_cases(Reading reading) {
    constexpr int few_periods = 6;
    constexpr double a_little = 0.01;
    if (!reading.request.cumulative || reading.periods > few_periods ||
        sounds_cumulative(reading.request.value))
      return;
    const double as_totals = reading.score();
    reading.request.cumulative = false;
    reading.subject += " as each period's own cases";
    try_reading(reading, map_, id_);
    reading.doubt += as_totals + a_little - reading.score();
    found_.push_back(std::move(reading));
  }

  /// The same rows, for the next of the kinds that a column sorts them into.
  void add_other_kinds(const Reading& exposure, RowLayout layout) {
    if (layout.other_kind.empty()) return;
    layout.kind = layout.other_kind;
    layout.doubt += layout.other_doubt;
    std::optional<Reading> reading = with_layout(exposure, layout);
    if (!reading) return;
    try_reading(*reading, map_, id_);
    refine(*reading);
    found_.push_back(*reading);
  }

  /// Follows what the trial showed.
  void refine(Reading& reading) const {
    const auto attempt = [&](const char* remark, const auto& change) {
      Reading changed = reading;
      change(changed.request);
      changed.remarks.emplace_back(remark);
      try_reading(changed, map_, id_);
      if (changed.works) reading = std::move(changed);
    };
    const auto warns = [&](const char* code) {
      return std::ranges::count(reading.warnings, code) > 0;
    };
    const SignalFiles& request = reading.request;
    if (request.repeats == study::Repeats::sum && !reading.tables.empty() &&
        !reading.tables[0]->is_start && reading.rows_a_value < 1.05) {
      attempt(
          "A few rows repeat an area, and the last of each is taken. To add them, give --repeats "
          "sum.",
          [](SignalFiles& changed) { changed.repeats = study::Repeats::last; });
    }
    if (request.repeats == study::Repeats::sum && warns("absent_rows")) {
      attempt("No row has a zero, so no row is taken to mean no cases. If not, leave out --absent.",
              [](SignalFiles& changed) { changed.absent = study::Absent::zero; });
    }
    if (warns("looks_cumulative") || (request.has_periods() && sounds_cumulative(request.value))) {
      attempt("The values look like running totals. If they are not, leave out --cumulative.",
              [](SignalFiles& changed) { changed.cumulative = true; });
    }
  }

  const FilePart& map_;
  const SignalFiles& given_;
  const std::string& id_;
  const FilePart* renames_ = nullptr;
  std::vector<const FilePart*> usable_;
  std::vector<Reading> found_;
};

}  // namespace

std::vector<Reading> guess_signals(const std::vector<FilePart>& parts, const FilePart& map,
                                   const SignalFiles& given, const std::string& id) {
  return ReadingFinder(parts, map, given, id).find();
}

}  // namespace gsom::jobs
