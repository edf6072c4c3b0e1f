#include "model/validation/held_out.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gsom::validation {
namespace {

/// `values` is empty, or has an entry for each area or for each cell.
double entry(const std::vector<double>& values, std::size_t cell, double otherwise) {
  return values.empty() ? otherwise : values[cell % values.size()];
}

}  // namespace

Splitter::Splitter(const Signal& signal, const std::vector<std::string>& ids,
                   const EstimateModel& model, double noise)
    : signal_(signal), place_of_area_(ids.size()), noise_(noise) {
  std::vector<int> by_id(ids.size());
  std::iota(by_id.begin(), by_id.end(), 0);
  std::ranges::stable_sort(by_id, {}, [&](int area) -> const std::string& { return ids[area]; });
  for (int place = 0; place < std::ssize(by_id); ++place) place_of_area_[by_id[place]] = place;

  const StratumCounts& strata = signal.strata;
  const bool by_stratum = strata.size() > 0;
  whole_.loss = model.loss.value_or(LossKind::gaussian);
  whole_.areas = static_cast<int>(ids.size());
  whole_.periods = signal.periods * std::max(strata.size(), 1);
  cluster_ = whole_.counts() ? std::max(model.dispersion, 1.0) : 1;
  const std::vector<double>& sizes = by_stratum                ? strata.population
                                     : !whole_.counts()        ? signal.weight
                                     : signal.expected.empty() ? signal.population
                                                               : signal.expected;
  whole_.value = whole_.upper = whole_.size = Vector::Zero(whole_.cells());
  for (int cell = 0; cell < whole_.cells(); ++cell) {
    const int place = place_of(cell);
    const double value = (by_stratum ? strata.value : signal.value)[cell];
    const double size = entry(sizes, cell, 1);
    whole_.value[place] = value;
    whole_.upper[place] = entry(by_stratum ? strata.upper : signal.upper, cell, std::nan(""));
    const bool usable = !std::isnan(value) && (whole_.counts() || std::isnan(whole_.upper[place]));
    whole_.size[place] = size > 0 && usable ? size : 0;
  }
}

int Splitter::place_of(std::size_t cell) const {
  const std::size_t area = cell % place_of_area_.size();
  return static_cast<int>(cell - area) + place_of_area_[area];
}

std::vector<double> Splitter::sorted(const std::vector<double>& cells) const {
  std::vector<double> moved(cells.size());
  for (std::size_t cell = 0; cell < cells.size(); ++cell) moved[place_of(cell)] = cells[cell];
  return moved;
}

double Splitter::share_suppressed() const {
  const auto used = (whole_.size.array() > 0).eval();
  return static_cast<double>((used && whole_.upper.array() > whole_.value.array()).count()) /
         static_cast<double>(used.count());
}

Fold Splitter::split(int fold, std::uint64_t seed) const {
  // Cases that come together must stay together, or each part would foretell the other.
  Observations clusters = whole_;
  clusters.value /= cluster_;
  clusters.size /= cluster_;
  Fold parts = thin(clusters, noise_, fold, folds, seed);
  for (Observations* part : {&parts.train, &parts.test}) {
    part->value *= cluster_;
    part->size *= cluster_;
  }
  return parts;
}

Signal Splitter::signal_of(const Observations& part) const {
  if (signal_.strata.size() > 0) return with_strata_of(part);
  Signal made = signal_;
  std::vector<double> kept(made.value.size(), 1);
  for (std::size_t cell = 0; cell < kept.size(); ++cell) {
    const int place = place_of(cell);
    if (whole_.size[place] == 0 || !std::isnan(whole_.upper[place])) continue;
    made.value[cell] = part.value[place];
    kept[cell] = part.size[place] / whole_.size[place];
  }
  const auto kept_of = [&](const std::vector<double>& given) {
    std::vector<double> own = kept;
    for (std::size_t cell = 0; cell < own.size(); ++cell) own[cell] *= entry(given, cell, 1);
    return own;
  };
  if (!whole_.counts()) {
    made.weight = kept_of(signal_.weight);
  } else if (signal_.expected.size() == kept.size()) {
    made.expected = kept_of(signal_.expected);
    if (!made.population.empty()) made.population = kept_of(signal_.population);
    rescale_expected(made);
  } else {
    // Expected counts that serve several periods are scaled to each, just as people are.
    made.population = kept_of(signal_.expected.empty() ? signal_.population : signal_.expected);
    made.expected.clear();
  }
  return made;
}

Signal Splitter::with_strata_of(const Observations& part) const {
  Signal made = signal_;
  StratumCounts& strata = made.strata;
  const std::size_t areas = place_of_area_.size(), cells = strata.value.size();
  std::vector<double> people(made.value.size()), kept_people(made.value.size());
  strata.population.resize(cells);
  for (std::size_t cell = 0; cell < cells; ++cell) {
    const int place = place_of(cell);
    const std::size_t total = cell / areas / strata.size() * areas + cell % areas;
    strata.population[cell] = entry(signal_.strata.population, cell, 0);
    people[total] += whole_.size[place];
    kept_people[total] += part.size[place];
    if (whole_.size[place] == 0 || !std::isnan(whole_.upper[place])) continue;
    const double held_out = strata.value[cell] - part.value[place];
    strata.value[cell] = part.value[place];
    strata.population[cell] = part.size[place];
    made.value[total] = made.value[total] < held_out ? 0 : made.value[total] - held_out;
    if (!made.upper.empty()) made.upper[total] -= held_out;
  }
  for (std::vector<double>* sizes : {&made.population, &made.expected}) {
    const std::vector<double> given = *sizes;
    sizes->resize(given.empty() ? 0 : people.size());
    for (std::size_t cell = 0; cell < sizes->size(); ++cell) {
      (*sizes)[cell] =
          entry(given, cell, 0) * (people[cell] > 0 ? kept_people[cell] / people[cell] : 1);
    }
  }
  rescale_expected(made);
  return made;
}

/// Expected counts from the data's own strata add up to all the cases, the held-out ones too.
void Splitter::rescale_expected(Signal& part) const {
  if (!part.standardised || part.reference_rate) return;
  const std::size_t areas = place_of_area_.size();
  for (std::size_t first = 0; first < part.value.size(); first += areas) {
    double cases = 0, expected = 0, all_cases = 0, all_expected = 0;
    for (std::size_t cell = first; cell < first + areas; ++cell) {
      if (std::isnan(part.value[cell]) || !(part.expected[cell] > 0)) continue;
      cases += part.value[cell];
      expected += part.expected[cell];
      all_cases += signal_.value[cell];
      all_expected += signal_.expected[cell];
    }
    for (std::size_t cell = first; cell < first + areas && all_cases > 0; ++cell)
      part.expected[cell] *= cases / expected * all_expected / all_cases;
  }
}

}  // namespace gsom::validation
