#pragma once

#include <string>
#include <vector>

#include "base/notes.hpp"
#include "gsom/estimate.hpp"
#include "io/join/signal_request.hpp"
#include "io/join/sources.hpp"
#include "io/signal/cell_reader.hpp"

namespace gsom::io {

/// A signal and where it came from. It points into the sources that it was read from.
struct TableSignal {
  Signal signal;
  std::vector<Covariate> covariates;
  std::string name;                  ///< Of the values, for people.
  std::vector<std::string> periods;  ///< Their labels; empty without periods.
  bool looks_cumulative = false;
  TableJoin join;                 ///< Of the tables that hold the values, taken together.
  CellOrigins value_origins;      ///< Empty if rows were added up.
  CellOrigins companion_origins;  ///< Of the populations, expected counts or weights.
};

/// The sources are joined already, to the areas called `ids`.
TableSignal read_signal(std::vector<Source>& sources, const std::vector<std::string>& ids,
                        const SignalRequest& request, Notes& notes);

/// Throws an InputError that adds the file, the row and the area to what the model said.
[[noreturn]] void fail_at_cell(const CellError& error, const TableSignal& data,
                               const std::vector<std::string>& ids);

}  // namespace gsom::io
