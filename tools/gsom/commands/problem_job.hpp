#pragma once

#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "flags/command.hpp"
#include "flags/run_records.hpp"
#include "flags/solver_flags.hpp"
#include "gsom/solver.hpp"
#include "io/files/outputs.hpp"
#include "model/problems/loss_factory.hpp"
#include "terminal/console.hpp"
#include "terminal/progress_line.hpp"

namespace gsom::cli {

/// A number or a name for the report. `path` is a JSON pointer, such as "/model/loss".
struct ReportField {
  std::string path;
  std::variant<long long, double, std::string> value;
};

/// The matrix of a regression, held dense or sparse as suits it and the linear solver.
class DesignMatrix {
 public:
  DesignMatrix(const std::string& path, const Options& options);
  int rows() const { return rows_; }
  int columns() const { return columns_; }
  /// `last` gives the matrix away, in place of a copy.
  AnyMatrix take(bool last);

 private:
  SparseMatrix sparse_;
  DenseMatrix dense_;
  int rows_, columns_;
};

/// What `solve`, `flow` and `image` share: the penalties, the solver's flags and the records.
class ProblemJob {
 public:
  std::optional<double> beta;
  double sparsity = 0;
  Notes notes;

  void declare_penalties(Command& command, const std::string& beta_help, bool beta_required);
  void declare_rest(Command& command);

  /// Checks the flags, and that `results` and the records can be written. Empty names are ignored.
  io::Outputs begin(const std::vector<std::string>& inputs,
                    const std::vector<std::string>& results);
  /// These show progress. Valid between begin() and finish().
  const Options& options() const { return options_; }
  /// Writes the records, commits the outputs and prints the summary below `headline`.
  Exit finish(const std::string& command, io::Outputs& outputs, const Summary& summary,
              const std::vector<ReportField>& fields, const std::string& headline);

 private:
  SolverFlags flags_;
  RunRecords records_;
  Console console_;
  Options options_;
  std::optional<ProgressLine> progress_;
};

}  // namespace gsom::cli
