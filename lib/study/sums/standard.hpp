#pragma once

#include <optional>
#include <string>
#include <vector>

#include "study/request.hpp"
#include "study/sums/strata.hpp"

namespace gsom::study {

/// The standard population that the request names, as it bears on the request's strata.
class Standard {
 public:
  /// `age_column` is a place among the request's strata, if one of them has age bands. Throws
  /// InputError for a name or a table that is no standard.
  Standard(const Request& request, std::optional<std::size_t> age_column);

  /// For each of the data's different bands, the one that it is added into. That is a band of the
  /// standard that several fill, or else itself. Throws InputError for those that cut across.
  std::vector<Level> common_bands(const std::vector<Level>& bands) const;

  /// Sets the weights and the standard's name. The `strata` are those of the counts.
  void weigh(const Strata& strata, StratumCounts& counts, const std::vector<double>& people,
             Notices& notices) const;

 private:
  struct Row {
    std::vector<std::string> labels;  ///< One for each of `columns_`, as loose_value() has it.
    std::optional<AgeBand> band;
    double weight = 0;
  };

  void read(const Table& table, const Request& request);
  bool belongs(const Row& row, const Strata& strata, int stratum) const;
  /// With a great age as no end, unless the standard has a band that starts there.
  AgeBand opened(AgeBand band) const;
  [[noreturn]] void refuse_bands(const std::vector<std::string>& labels) const;

  std::string title_;
  std::optional<std::size_t> age_column_;
  std::vector<std::size_t> columns_;  ///< Those of the request's strata that the standard has.
  std::vector<Row> rows_;
  std::vector<AgeBand> bands_;  ///< The different ones, in order.
};

}  // namespace gsom::study
