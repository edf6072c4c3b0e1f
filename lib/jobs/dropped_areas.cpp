#include "jobs/dropped_areas.hpp"

#include <algorithm>
#include <limits>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "study/cells/ids.hpp"

namespace gsom::jobs {
namespace {

/// As it is spelled, or else loosely if that points to one area.
int area_called(const std::string& name, const std::vector<std::string>& ids) {
  if (const auto exact = std::ranges::find(ids, name); exact != ids.end())
    return static_cast<int>(exact - ids.begin());
  const std::string loose = study::loose_id(name);
  const auto fits = [&](const std::string& id) { return study::loose_id(id) == loose; };
  if (std::ranges::count_if(ids, fits) != 1) {
    fail("--drop {} names no one area. The ids are {}; --id chooses their column.",
         words::shown(name), words::listed(ids));
  }
  return static_cast<int>(std::ranges::find_if(ids, fits) - ids.begin());
}

/// Without the edges of a node whose new number is −1.
Graph renumbered_graph(const Graph& graph, const std::vector<int>& number_of, int nodes) {
  std::vector<Edge> edges;
  std::vector<double> weights;
  for (std::size_t i = 0; i < graph.edges().size(); ++i) {
    const Edge edge{number_of[graph.edges()[i].from], number_of[graph.edges()[i].to]};
    if (edge.from < 0 || edge.to < 0) continue;
    edges.push_back(edge);
    if (!graph.weights().empty()) weights.push_back(graph.weights()[i]);
  }
  return {nodes, std::move(edges), std::move(weights)};
}

}  // namespace

DroppedAreas::DroppedAreas(const std::vector<std::string>& names,
                           const std::vector<std::string>& ids)
    : kept_number_(ids.size()) {
  for (const std::string& name : names) kept_number_[area_called(name, ids)] = -1;
  for (int area = 0; area < ids.size(); ++area) {
    if (kept_number_[area] < 0) {
      dropped_.push_back(area);
      dropped_ids_.insert(ids[area]);
      continue;
    }
    kept_number_[area] = static_cast<int>(kept_.size());
    kept_.push_back(area);
    kept_ids_.push_back(ids[area]);
  }
  if (kept_.empty() && !names.empty()) fail("--drop leaves no area.");
}

void DroppedAreas::leave_out_rows(std::vector<study::Source>& sources) const {
  for (study::Source& source : sources) {
    for (int& area : source.area_of) {
      if (area >= 0 && kept_number_[area] < 0) area = -1;
    }
    std::erase_if(source.join.areas_without_data,
                  [&](const std::string& id) { return dropped_ids_.contains(id); });
  }
}

void DroppedAreas::blank(Signal& signal) const {
  for (std::vector<double>* numbers :
       {&signal.value, &signal.upper, &signal.population, &signal.expected, &signal.strata.value,
        &signal.strata.upper, &signal.strata.population}) {
    for (const int area : dropped_) {
      for (std::size_t at = area; at < numbers->size(); at += kept_number_.size()) {
        (*numbers)[at] = std::numeric_limits<double>::quiet_NaN();
      }
    }
  }
}

Graph DroppedAreas::among_kept(const Graph& whole) const {
  return dropped_.empty() ? whole
                          : renumbered_graph(whole, kept_number_, static_cast<int>(kept_.size()));
}

Graph DroppedAreas::on_whole_map(const Graph& graph) const {
  return dropped_.empty() ? graph
                          : renumbered_graph(graph, kept_, static_cast<int>(kept_number_.size()));
}

Contiguity DroppedAreas::link_kept(Shapes& shapes,
                                   const std::function<Contiguity(const Shapes&)>& link) const {
  if (dropped_.empty()) return link(shapes);
  Shapes lent{{}, shapes.degrees, shapes.metres_per_unit};
  for (const int area : kept_) lent.areas.push_back(std::move(shapes.areas[area]));
  Contiguity found = link(lent);
  for (std::size_t i = 0; i < kept_.size(); ++i) shapes.areas[kept_[i]] = std::move(lent.areas[i]);

  found.graph = on_whole_map(found.graph);
  const auto renumber = [&](Edge& edge) { edge = {kept_[edge.from], kept_[edge.to]}; };
  for (std::vector<Gap>* gaps : {&found.near_misses, &found.island_gaps, &found.connected}) {
    for (Gap& gap : *gaps) renumber(gap.edge);
  }
  for (Edge& edge : found.duplicates) renumber(edge);
  return found;
}

Signal DroppedAreas::among_kept(Signal signal) const {
  for (std::vector<double>* numbers :
       {&signal.value, &signal.upper, &signal.population, &signal.expected, &signal.weight}) {
    std::size_t size = 0;
    for (std::size_t at = 0; at < numbers->size(); ++at) {
      if (kept_number_[at % kept_number_.size()] >= 0) (*numbers)[size++] = (*numbers)[at];
    }
    numbers->resize(size);
  }
  return signal;
}

void DroppedAreas::spread_over_map(ResultTable& results) const {
  if (dropped_.empty()) return;
  const std::size_t areas = kept_number_.size();
  for (std::vector<ResultColumn>* columns : {&results.columns, &results.working}) {
    for (ResultColumn& column : *columns) {
      const double none = column.name == "status" ? static_cast<double>(AreaStatus::unknown)
                                                  : std::numeric_limits<double>::quiet_NaN();
      std::vector<double> numbers(column.numbers.size() / kept_.size() * areas, none);
      for (std::size_t at = 0; at < column.numbers.size(); ++at) {
        numbers[at / kept_.size() * areas + kept_[at % kept_.size()]] = column.numbers[at];
      }
      column.numbers = std::move(numbers);
    }
  }
}

}  // namespace gsom::jobs
