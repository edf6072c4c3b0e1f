#pragma once

#include <vector>

#include "base/notice.hpp"
#include "gsom/clusters.hpp"
#include "model/clusters/null/counts.hpp"

namespace gsom::clusters {

/// What is searched: the areas that have counts, in search_order(), over the recent periods and
/// their past.
struct Subject {
  std::vector<int> given_area;  ///< For each of these areas, its number as it was given.
  int first_period = 0;
  int recent = 1;
  Graph graph;
  Points places;
  Counts counts;
};

/// Throws InputError or CellError for input that cannot be used.
Subject make_subject(const Graph& graph, const Signal& signal, const Points& places,
                     const std::vector<Covariate>& covariates, const ClusterModel& model,
                     const Labels& labels, Notices& notices);

}  // namespace gsom::clusters
