#include "study/signal/strata_column.hpp"

#include <algorithm>
#include <set>
#include <unordered_set>

#include "base/words.hpp"
#include "study/cells/ids.hpp"
#include "study/messages.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {
namespace {

/// The different labels of the cases, or of the people.
struct SideLabels {
  std::vector<std::string> labels;
  std::vector<std::optional<AgeBand>> bands;

  SideLabels(const std::vector<SourceColumn>& columns, const std::string& name,
             const Request& request) {
    std::unordered_set<std::string> seen;
    std::set<const Source*> read;
    for (const SourceColumn& numbers : columns) {
      const bool by_header = numbers.spread != nullptr && numbers.spread->stratum == name;
      if (!read.insert(numbers.source).second && !by_header) continue;
      const LabelOfRow label_of(numbers, name, request);
      for (const int row : numbers.source->rows) {
        if (numbers.source->area_of[row] >= 0 && seen.insert(label_of(row)).second)
          labels.push_back(label_of(row));
      }
    }
    bands.resize(labels.size());
  }

  /// The bands' first ages, if all are bare numbers.
  std::set<int> bare_numbers() const {
    std::set<int> numbers;
    for (const auto& band : bands) {
      if (band && band->form != AgeBand::Form::number) return {};
      if (band) numbers.insert(band->low);
    }
    return numbers;
  }

  /// As 1 to 18 number the usual bands of five years.
  bool are_codes() const {
    constexpr int most_bands = 25;
    const std::set<int> numbers = bare_numbers();
    return !numbers.empty() && *numbers.begin() == 1 && *numbers.rbegin() <= most_bands;
  }

  /// A last start age does not say where its band ends, but the other table may.
  void end_as(const SideLabels& other) {
    int end = 0;
    for (const auto& band : other.bands) end = std::max(end, band ? band->high : 0);
    for (auto& band : bands) {
      if (!band || band->form != AgeBand::Form::number || band->high != AgeBand::no_end) continue;
      const auto is_last = [&](const std::optional<AgeBand>& theirs) {
        return theirs && theirs->same_ages({band->low, end}) &&
               theirs->form == AgeBand::Form::range;
      };
      if (std::ranges::any_of(other.bands, is_last)) band->high = end;
    }
  }
};

void note_bands_from_dates(const SideLabels& side, const std::string& name, bool confidential,
                           Notices& notices) {
  std::string readings;
  for (std::size_t at = 0; at < side.labels.size(); ++at) {
    const auto& band = side.bands[at];
    if (!band || band->form != AgeBand::Form::date) continue;
    readings += fmt::format("{}{} as {}-{}", readings.empty() ? ": " : ", ",
                            words::shown(side.labels[at]), band->low, band->high - 1);
  }
  if (readings.empty()) return;
  note(notices, "bands_as_dates", "Read the dates in {} as bands that a spreadsheet changed{}.",
       words::shown(name), confidential ? "" : readings);
}

void read_bands(SideLabels& cases, SideLabels& people, const std::string& name,
                const Request& request, Notices& notices) {
  cases.bands = read_age_bands(cases.labels, false);
  people.bands = read_age_bands(people.labels, false);
  const std::set<int> of_cases = cases.bare_numbers(), of_people = people.bare_numbers();
  const bool both_bare = !of_cases.empty() && !of_people.empty();
  if (people.are_codes() || (cases.are_codes() && !request.count_rows) ||
      (both_bare && of_cases == of_people)) {
    for (SideLabels* side : {&cases, &people}) std::ranges::fill(side->bands, std::nullopt);
    return;
  }
  // Where no row means no cases, the gap to the next age says nothing of a band's width.
  if (request.absent_is_zero()) cases.bands = read_age_bands(cases.labels, true);
  cases.end_as(people);
  people.end_as(cases);
  note_bands_from_dates(cases, name, request.format.confidential, notices);
  if (people.labels != cases.labels) note_bands_from_dates(people, name, false, notices);

  const auto starts_band = [](const std::optional<AgeBand>& band) {
    return band && band->form == AgeBand::Form::number && band->high > band->low + 1;
  };
  if (both_bare && std::ranges::count_if(cases.bands, starts_band) > 1 &&
      std::ranges::includes(of_people, of_cases)) {
    warn(notices, "start_ages",
         "Took each {} for the first age of a band, and so the populations' bands for finer than "
         "the cases'. If the cases only lack the rows of some bands, give `absent=zero`.",
         words::shown(name));
  } else if (std::ranges::any_of(cases.bands, starts_band) ||
             std::ranges::any_of(people.bands, starts_band)) {
    note(notices, "start_ages", "Took a bare number in {} for the first age of a band.",
         words::shown(name));
  }
}

}  // namespace

LabelOfRow::LabelOfRow(const SourceColumn& numbers, const std::string& name, const Request& request)
    : header_(numbers.label) {
  if (numbers.spread != nullptr && numbers.spread->stratum == name) return;
  column_ = find_table_column(numbers.source->table, name, request.format);
  if (column_ != nullptr) return;
  fail("`strata={}` needs that column beside both the cases and the populations, but {} has none.",
       words::shown(name), numbers.source->table.source);
}

StrataColumn::StrataColumn(const std::string& name, const std::vector<SourceColumn>& cases,
                           const std::vector<SourceColumn>& people, const Request& request,
                           bool may_be_ages, Notices& notices) {
  constexpr std::size_t most_ages = 20'000;
  std::array sides{SideLabels(cases, name, request), SideLabels(people, name, request)};
  if (may_be_ages && sides[0].labels.size() + sides[1].labels.size() < most_ages &&
      (holds_age_bands(name, sides[0].labels) || holds_age_bands(name, sides[1].labels))) {
    read_bands(sides[0], sides[1], name, request, notices);
  }

  std::unordered_map<std::string, int> level_meaning;
  std::string respelled;
  for (const int side : {0, 1}) {
    for (std::size_t at = 0; at < sides.at(side).labels.size(); ++at) {
      const std::string& label = sides.at(side).labels[at];
      const auto& band = sides.at(side).bands[at];
      const auto [entry, is_new] = level_meaning.try_emplace(
          band ? fmt::format("[{} {})", band->low, band->high) : loose_value(label),
          std::ssize(levels_));
      if (is_new) levels_.push_back({label, band});
      Level& level = levels_[entry->second];
      (side == 0 ? level.of_cases : level.of_people) = true;
      level_with_.at(side)[label] = entry->second;
      if (band && respelled.empty() && loose_value(label) != loose_value(level.label))
        respelled =
            fmt::format(", such as {} to {}", words::shown(label), words::shown(level.label));
    }
  }
  if (!respelled.empty()) {
    note(notices, "respelled_bands", "Matched the bands of {} by their ages{}.", words::shown(name),
         request.format.confidential ? "" : respelled);
  }
  widest_ = widest_levels(levels_, name, request.absent_is_zero());
}

bool StrataColumn::has_bands() const {
  return std::ranges::any_of(levels_, [](const Level& level) { return level.band.has_value(); });
}

}  // namespace gsom::study
