#include "jobs/info/readings.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "study/join/compound_ids.hpp"
#include "study/join/join_to_layer.hpp"
#include "study/study.hpp"

namespace gsom::jobs {
namespace {

bool is_same_everywhere(const std::vector<double>& values, std::size_t areas) {
  std::size_t compared = 0;
  for (std::size_t start = 0; start < values.size(); start += areas) {
    double first = std::nan("");
    for (std::size_t at = start; at < start + areas; ++at) {
      if (std::isnan(values[at])) continue;
      if (std::isnan(first)) first = values[at];
      if (values[at] != first) return false;
      ++compared;
    }
  }
  return compared > 2 * values.size() / areas;
}

void take_outcome(const study::Study& study, Reading& reading) {
  const study::TableJoin& join = study.join;
  const double ids = static_cast<double>(join.rows_without_area.size()) + join.matched;
  reading.works = true;
  reading.periods = study.signal.periods;
  reading.looks_cumulative = study.looks_cumulative;
  reading.same_everywhere = is_same_everywhere(study.signal.value, study.ids.size());
  reading.joined = join.matched / std::max(ids, static_cast<double>(study.ids.size()));
  const study::Source& source = study.sources[0];
  const auto rows =
      std::ranges::count_if(source.rows, [&](int row) { return source.area_of[row] >= 0; });
  const auto values = std::ranges::count_if(study.signal.value, [&](double value) {
    return reading.request.count_rows ? value > 0 : !std::isnan(value);
  });
  reading.rows_a_value =
      static_cast<double>(rows) / static_cast<double>(std::max<std::ptrdiff_t>(values, 1));
}

}  // namespace

double Reading::score() const {
  constexpr double failure = 100, a_warning = 0.05, no_signal = 4;
  if (!works) return doubt + failure;
  // A table with one row an area is no list of cases.
  const bool hollow = request.count_rows ? rows_a_value <= 1 : same_everywhere;
  return doubt + 2 * (1 - joined) + a_warning * static_cast<double>(warnings.size()) +
         (hollow ? no_signal : 0);
}

void try_reading(Reading& reading, const FilePart& map, const std::string& id) {
  study::Request request = reading.request;
  Notices notices;
  reading.works = false;
  reading.warnings.clear();
  try {
    study::settle_request(request);
    study::Layer layer;
    layer.source = map.path;
    layer.attributes = map.table;
    study::choose_features(layer, request.where, notices);
    if (!id.empty()) study::identify_areas_by(layer, id, notices);
    const auto renames = reading.renames != nullptr
                             ? std::make_shared<study::Renames>(reading.renames->table)
                             : nullptr;
    study::SourceList list(request, &layer, renames, notices);
    for (const FilePart* part : reading.tables) {
      list.begin().table = part->table;
      list.add();
    }
    study::Study study;
    study.sources = list.finish();
    study::join_to_layer(study.sources, layer, request, notices);
    study.ids = layer.ids;
    study::read_signal(study, request, notices);
    take_outcome(study, reading);
  } catch (const InputError&) {
    return;  // If no reading works, the likeliest is run on the files, and says why.
  }
  for (const Notice& notice : notices) {
    if (notice.severity == Notice::Severity::warning) reading.warnings.push_back(notice.code);
  }
}

}  // namespace gsom::jobs
