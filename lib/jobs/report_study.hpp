#pragma once

#include <nlohmann/json_fwd.hpp>

#include "jobs/study.hpp"
#include "model/result_table.hpp"

/// The parts of --report that describe a study and its model. docs/outputs.md lists the fields.
namespace gsom::jobs {

struct Degrees {
  std::size_t least = 0;
  std::size_t most = 0;
  double mean = 0;
};

Degrees degrees_of(const Graph& graph);

/// Sets `areas`, `edges`, `components`, `islands`, `dropped`, `degrees`, `island_gaps`,
/// `near_misses` and `connected`; and `edge_weights` if there are any.
void report_graph(nlohmann::ordered_json& report, const Study& study);

/// Sets what report_graph() does, `join`, `periods` and `statuses`.
void report_study(nlohmann::ordered_json& report, const Study& study, const ResultTable& results);

/// Sets `model`, `selection`, `degrees_of_freedom` and `morans_i`.
void report_fit(nlohmann::ordered_json& report, const Fit& fit, bool has_periods);

}  // namespace gsom::jobs
