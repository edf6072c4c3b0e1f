#include "commands/problem_job.hpp"

#include <nlohmann/json.hpp>

#include "io/graphs/matrix_market.hpp"
#include "runs/record.hpp"

namespace gsom::cli {

DesignMatrix::DesignMatrix(const std::string& path, const Options& options) {
  const bool may_be_dense = options.linear_method <= LinearMethod::cholesky;
  if (may_be_dense && io::is_dense_matrix_file(path)) {
    dense_ = io::read_dense_matrix(path);
  } else {
    sparse_ = io::read_sparse_matrix(path);
    const double cells = static_cast<double>(sparse_.rows()) * static_cast<double>(sparse_.cols());
    if (may_be_dense && static_cast<double>(sparse_.nonZeros()) > cells / 5) {
      dense_ = sparse_;
      SparseMatrix().swap(sparse_);
    }
  }
  rows_ = static_cast<int>(std::max(dense_.rows(), sparse_.rows()));
  columns_ = static_cast<int>(std::max(dense_.cols(), sparse_.cols()));
}

AnyMatrix DesignMatrix::take(bool last) {
  if (dense_.size() == 0) return sparse_;
  return last ? std::move(dense_) : DenseMatrix(dense_);
}

void ProblemJob::declare_penalties(Command& command, const std::string& beta_help,
                                   bool beta_required) {
  command.option("--beta", "B", beta, beta_help, beta_required);
  command.option("--sparsity", "ALPHA", sparsity, "The weight of the sum of absolute values (0)");
}

void ProblemJob::declare_rest(Command& command) {
  records_.declare(command);
  console_.declare(command);
  flags_.declare(command);
}

io::Outputs ProblemJob::begin(const std::vector<std::string>& inputs,
                              const std::vector<std::string>& results) {
  require_not_negative("--beta", beta.value_or(0));
  require_not_negative("--sparsity", sparsity);
  options_ = flags_.options(notes);
  progress_.emplace(console_.quiet());
  progress_->follow(options_);
  io::Outputs outputs(inputs);
  for (const std::string& path : results) {
    if (!path.empty()) outputs.plan(path);
  }
  records_.plan(outputs);
  return outputs;
}

Exit ProblemJob::finish(const std::string& command, io::Outputs& outputs, const Summary& summary,
                        const std::vector<ReportField>& fields, const std::string& headline) {
  progress_.reset();
  note_convergence(options_, summary, notes);
  nlohmann::ordered_json report = runs::start_record(command);
  for (const ReportField& field : fields) {
    auto& place = report[nlohmann::ordered_json::json_pointer(field.path)];
    std::visit([&](const auto& value) { place = value; }, field.value);
  }
  report["model"]["beta"] = beta.value();
  report["model"]["sparsity"] = sparsity;
  runs::record_solver(report, options_, summary);
  records_.write(outputs, report, summary.history, notes);
  outputs.commit();
  console_.print(notes);
  console_.say(headline);
  console_.say(runs::describe_solve(options_, summary));
  return exit_for(summary);
}

}  // namespace gsom::cli
