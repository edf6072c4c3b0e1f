#pragma once

#include <string>
#include <vector>

#include "model/result_table.hpp"

/// The columns that only views need, which follow from a result's own.
namespace gsom::view::derived {

/// The observed count on the scale of `rate`, where that is indirectly standardised.
inline const std::string standardised_rate = "standardised_raw_rate";
/// A cluster search's observed count over its expected one.
inline const std::string observed_ratio = "observed_ratio";
/// The place of each cell among its map's categories.
inline const std::string signal_class = "signal_class", trend_class = "trend_class",
                         cluster_class = "cluster_class";
/// The `surprise` of the last period that a forecast could be checked on.
inline const std::string last_surprise = "last_surprise";

/// The rates of one stratum, from 0. `field` may also be "reliable".
std::string of_stratum(std::size_t stratum, const std::string& field = "rate");

/// The categories of a verdict, and of a cluster search.
enum Verdict { upward, downward, neither };
enum Membership { significant, not_significant, no_cluster };

/// Those that the table allows. One that is about a single period has a value for each area.
std::vector<ResultColumn> columns_of(const ResultTable& table);

bool is_indirectly_standardised(const ResultTable& table);

/// The largest p-value of a significant cluster.
double significance_of(const ResultTable& table);
bool is_significant(double p_value, const ResultTable& table);

}  // namespace gsom::view::derived
