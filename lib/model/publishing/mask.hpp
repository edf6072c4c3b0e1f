#pragma once

#include <vector>

#include "base/notice.hpp"
#include "model/result_table.hpp"

/// Which counts a published estimate hides.
namespace gsom::publishing {

/// For each cell of each table, whether its count is hidden.
struct Mask {
  std::vector<bool> areas, groups, overall;
  std::vector<bool> strata;  ///< In the order of StratumCounts::value; empty if none is published.
};

struct MaskRequest {
  int limit = 0;                    ///< Counts under this, other than 0, are small.
  bool publishes_strata = false;    ///< Whether the counts of Signal::strata are in some output.
  bool periods_stand_alone = true;  ///< Whether each period is fitted to its own counts only.
};

/// Throws InputError for data or a model whose estimates would themselves give a small count away.
void check_maskable(const Graph& graph, const Signal& signal, bool has_covariates,
                    const EstimateModel& model, int limit);

/// The small counts of an estimate's table, and enough others that no sum gives one away.
Mask choose_mask(const ResultTable& table, const Signal& signal, const MaskRequest& request,
                 Notices& notices);

}  // namespace gsom::publishing
