#include "study/sums/standard.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "base/words.hpp"
#include "gsom/standards.hpp"
#include "study/cells/ids.hpp"
#include "study/messages.hpp"
#include "study/table/columns.hpp"
#include "study/table/side_tables.hpp"

namespace gsom::study {
namespace {

std::string label_of_band(const AgeBand& band) {
  if (band.high == AgeBand::no_end) return fmt::format("{}+", band.low);
  return band.high == band.low + 1 ? std::to_string(band.low)
                                   : fmt::format("{}-{}", band.low, band.high - 1);
}

/// Whether those of `parts` that lie in `whole` leave none of its ages out. They do not overlap.
/// Tables stop at different great ages, so an open band need not be filled to its end.
bool fill_band(const std::vector<AgeBand>& parts, const AgeBand& whole) {
  int years = 0, end = whole.low;
  for (const AgeBand& part : parts) {
    if (!whole.holds(part)) continue;
    years += part.high - part.low;
    end = std::max(end, part.high);
  }
  constexpr int great_age = 85;
  return years == end - whole.low && (end == whole.high || (whole.high == AgeBand::no_end &&
                                                            end > std::max(great_age, whole.low)));
}

/// Each row's band, or none if the column holds no ages.
std::vector<std::optional<AgeBand>> bands_of_rows(const Column& column) {
  const std::vector<std::string> labels = distinct_cells(column);
  const auto bands = read_age_bands(labels, false);
  std::vector<std::optional<AgeBand>> of_rows;
  of_rows.reserve(column.cells.size());
  for (const std::string& cell : column.cells) {
    const auto place = std::ranges::find(labels, cell) - labels.begin();
    of_rows.push_back(place < std::ssize(bands) ? bands[place] : std::nullopt);
  }
  return of_rows;
}

}  // namespace

Standard::Standard(const Request& request, std::optional<std::size_t> age_column)
    : age_column_(age_column) {
  const StandardPopulation* published = standard_population(request.standard);
  if (request.standard_table) {
    read(*request.standard_table, request);
  } else if (published == nullptr) {
    fail(
        "`standard` is {}, but must be esp2013, who2000, us2000, or a table of the strata and "
        "their weight.",
        words::shown(request.standard));
  } else if (!age_column) {
    fail(
        "`standard={}` is a population by age, but {} holds no age bands, such as 35-44 and 85+. "
        "Name them with `strata`, or give a table of weights as `standard`.",
        published->name, words::listed(request.strata));
  } else {
    title_ = published->title;
    columns_ = {*age_column};
    const std::vector<int>& ages = published->first_ages;
    for (std::size_t at = 0; at < ages.size(); ++at) {
      const AgeBand band{ages[at], at + 1 < ages.size() ? ages[at + 1] : AgeBand::no_end};
      rows_.push_back({{label_of_band(band)}, band, published->people[at]});
    }
  }
  for (const Row& row : rows_) {
    if (row.band &&
        std::ranges::none_of(bands_, [&](auto& band) { return band.same_ages(*row.band); }))
      bands_.push_back(*row.band);
  }
  std::ranges::sort(bands_, {}, &AgeBand::low);
  for (std::size_t at = 1; at < bands_.size(); ++at) {
    if (!bands_[at].overlaps(bands_[at - 1])) continue;
    fail("The bands {} and {} of {} overlap. Remove one.", label_of_band(bands_[at - 1]),
         label_of_band(bands_[at]), title_);
  }
}

void Standard::read(const Table& table, const Request& request) {
  constexpr int most_rows = 10'000;
  if (table.rows() > most_rows)
    fail("{} has more than the limit of {} rows for a standard.", table.source, most_rows);
  title_ = "the standard in " + table.source.substr(table.source.rfind('/') + 1);
  const std::vector<double> weights =
      numbers_in_side_table(table, "weight", "standard", request.format);
  std::vector<const Column*> found;
  std::vector<std::optional<AgeBand>> bands(table.rows());
  for (std::size_t at = 0; at < request.strata.size(); ++at) {
    const Column* column = find_table_column(table, request.strata[at], request.format);
    if (column == nullptr) continue;
    columns_.push_back(at);
    found.push_back(column);
    if (at == age_column_) bands = bands_of_rows(*column);
  }
  if (found.empty()) fail_for_column({&table}, request.strata[0], setting("strata"));

  std::map<std::vector<std::string>, int> row_with;
  for (int row = 0; row < table.rows(); ++row) {
    const auto is_total = [&](const Column* column) {
      return is_total_label(column->cells[row], column->cells);
    };
    if (std::ranges::any_of(found, is_total)) continue;
    Row& own = rows_.emplace_back(Row{{}, bands[row], weights[row]});
    for (std::size_t at = 0; at < found.size(); ++at) {
      const bool is_band = own.band && columns_[at] == age_column_;
      own.labels.push_back(is_band ? label_of_band(*own.band) : loose_value(found[at]->cells[row]));
    }
    if (const auto [first, is_new] = row_with.try_emplace(own.labels, row); !is_new) {
      fail(
          "{}: this stratum has a weight already, in {} {}. Keep one row for each, or name the "
          "column that tells them apart with `strata`.",
          place_of_row(table, row), table.row_word, table.row_numbers[first->second]);
    }
  }
}

AgeBand Standard::opened(AgeBand band) const {
  constexpr int oldest = 100;
  if (band.high >= oldest && !bands_.empty() && bands_.back().high == AgeBand::no_end &&
      band.high > bands_.back().low && band.low <= bands_.back().low)
    band.high = AgeBand::no_end;
  return band;
}

void Standard::refuse_bands(const std::vector<std::string>& labels) const {
  std::vector<std::string> own;
  own.reserve(bands_.size());
  for (const AgeBand& band : bands_) own.push_back(label_of_band(band));
  refuse({"bands_cut_standard",
          fmt::format("The age band{} {} cut{} across those of {}, which are {}.",
                      labels.size() > 1 ? "s" : "", words::listed(labels, labels.size()),
                      labels.size() > 1 ? "" : "s", title_, fmt::join(own, ", ")),
          marked("Regroup the ages, leave these out with `where`, or give a table of your own "
                 "bands and their weight as `standard`.")});
}

std::vector<Level> Standard::common_bands(const std::vector<Level>& bands) const {
  if (bands_.empty()) return bands;
  std::vector<AgeBand> of_data;
  for (const Level& level : bands) {
    if (level.band) of_data.push_back(*level.band);
  }
  std::vector<Level> common = bands;
  std::vector<std::string> cutting;
  for (Level& level : common) {
    if (!level.band) continue;
    const AgeBand band = *level.band;
    const auto holder = std::ranges::find_if(
        bands_, [&](const AgeBand& own) { return own.holds(band) && !own.same_ages(band); });
    if (holder != bands_.end() && fill_band(of_data, *holder)) {
      level = {label_of_band(*holder), *holder};
    } else if (!fill_band(bands_, opened(band)) &&
               std::ranges::any_of(bands_, [&](auto& own) { return own.overlaps(band); })) {
      cutting.push_back(level.label);
    }
  }
  if (!cutting.empty()) refuse_bands(cutting);
  return common;
}

bool Standard::belongs(const Row& row, const Strata& strata, int stratum) const {
  for (std::size_t at = 0; at < columns_.size(); ++at) {
    const std::optional<AgeBand>& band = strata.bands[stratum];
    const bool fits = columns_[at] == age_column_ && band && row.band
                          ? opened(*band).holds(*row.band)
                          : row.labels[at] == loose_value(strata.labels[stratum][columns_[at]]);
    if (!fits) return false;
  }
  return true;
}

void Standard::weigh(const Strata& strata, StratumCounts& counts, const std::vector<double>& people,
                     Notices& notices) const {
  counts.weights.assign(strata.size(), 0);
  std::vector<bool> found(strata.size());
  double whole = 0, used = 0;
  AgeBand ages{AgeBand::no_end, 0};
  for (const Row& row : rows_) {
    // Strata that the standard does not tell apart share its weight as they share the map's people.
    std::vector<int> members;
    double among = 0;
    for (int stratum = 0; stratum < strata.size(); ++stratum) {
      if (!belongs(row, strata, stratum)) continue;
      members.push_back(stratum);
      found[stratum] = true;
      among += people[stratum];
    }
    whole += row.weight;
    if (members.empty()) continue;
    used += row.weight;
    for (const int stratum : members)
      counts.weights[stratum] += row.weight * people[stratum] / among;
    if (row.band) ages = {std::min(ages.low, row.band->low), std::max(ages.high, row.band->high)};
  }

  std::vector<std::string> lacking;
  for (int stratum = 0; stratum < strata.size(); ++stratum) {
    if (!found[stratum])
      lacking.push_back(fmt::format("{}", fmt::join(strata.labels[stratum], ", ")));
  }
  if (!lacking.empty()) {
    refuse(
        {"strata_differ",
         fmt::format("There is no weight for the strata {} in {}.", words::listed(lacking), title_),
         marked("Spell them alike in both, or leave them out with `where`.")});
  }
  if (used == 0) fail("The data's strata all have a weight of 0 in {}.", title_);
  for (double& weight : counts.weights) weight /= used;

  counts.standard = title_;
  if (used < whole) {
    double in_ages = 0;
    for (const Row& row : rows_) in_ages += row.band && ages.holds(*row.band) ? row.weight : 0;
    const std::string part = in_ages == used ? "ages " + label_of_band(ages) : "the data's strata";
    counts.standard = fmt::format("{} ({})", title_, part);
    warn(notices, "part_of_standard",
         "The data cover only a part of {}: {}, which hold {:.3g} % of it. The rates are "
         "standardised to that part, and cannot be compared with rates for all of it.",
         title_, part, 100 * used / whole);
  }
  note(notices, "direct_standard", "Rates are directly standardised to {}.{}", counts.standard,
       columns_.size() < strata.columns.size() ? " Strata that it does not tell apart share its "
                                                 "weight as they share the whole map's people."
                                               : "");
}

}  // namespace gsom::study
