#include <array>
#include <memory>

#include "base/fail.hpp"
#include "commands.hpp"
#include "io/arrays/number_files.hpp"
#include "io/graphs/matrix_market.hpp"
#include "problem_job.hpp"

namespace gsom::cli {
namespace {

/// A loss, and the one flag that it takes besides --signal.
struct LossFlag {
  std::string_view loss, flag;
  bool required;
};
constexpr std::array<LossFlag, 6> loss_flags{{{"gaussian", "--weight", false},
                                              {"poisson", "--expected", false},
                                              {"binomial", "--population", true},
                                              {"cauchy", "--scale", false},
                                              {"least-squares", "--matrix", true},
                                              {"quadratic", "--matrix", true}}};

struct SolveCommand {
  ProblemJob job;
  std::string penalty_path, signal_path, matrix_path, weight_path, expected_path, population_path;
  std::string loss_name, output = "-", multipliers_path;
  std::optional<double> scale;

  void check_loss_flags() {
    if (loss_name.empty()) {
      loss_name = !matrix_path.empty()     ? "least-squares"
                  : !expected_path.empty() ? "poisson"
                                           : "gaussian";
    }
    const auto* own = std::ranges::find(loss_flags, loss_name, &LossFlag::loss);
    if (own == loss_flags.end()) {
      throw UsageError(fmt::format(
          "--loss is '{}', but must be gaussian, poisson, binomial, cauchy, least-squares or "
          "quadratic.",
          loss_name));
    }
    for (const auto& [flag, given] : {std::pair{"--matrix", !matrix_path.empty()},
                                      {"--weight", !weight_path.empty()},
                                      {"--expected", !expected_path.empty()},
                                      {"--population", !population_path.empty()},
                                      {"--scale", scale.has_value()}}) {
      if (given && flag != own->flag)
        throw UsageError(fmt::format("The {} loss takes {}, not {}.", loss_name, own->flag, flag));
      if (!given && flag == own->flag && own->required)
        throw UsageError(fmt::format("The {} loss needs {}.", loss_name, flag));
    }
    require_positive("--scale", scale.value_or(1));
  }

  void check_matrix(Eigen::Index rows, Eigen::Index columns, const Vector& signal,
                    Eigen::Index unknowns) const {
    if (rows == signal.size() && columns == unknowns) return;
    fail("{} is {} × {}, where {} × {} was expected: {} has {} values, and {} has {} columns.",
         matrix_path, rows, columns, signal.size(), unknowns, signal_path, signal.size(),
         penalty_path, unknowns);
  }

  Vector read_column(const std::string& path, Eigen::Index unknowns) {
    if (path.empty()) return Vector::Ones(unknowns);
    Vector values = io::read_vector(path, io::Gaps::allowed, job.notes);
    if (values.size() != unknowns) {
      fail("{} has {} values, where {} were expected, one for each column of {}.{}", path,
           values.size(), unknowns, penalty_path,
           values.size() < unknowns ? " Write a missing value as NA, not as an empty line." : "");
    }
    return values;
  }

  /// The library's messages know no file names.
  template <class Make>
  std::unique_ptr<Loss> naming_files(const std::string& other, Make make) const {
    try {
      return make();
    } catch (const InputError& error) {
      fail("{}{}: {}", other.empty() ? "" : other + " and ", signal_path, error.what());
    }
  }

  std::unique_ptr<Loss> read_matrix_loss(Eigen::Index unknowns) {
    const Vector y = io::read_vector(signal_path, io::Gaps::refused, job.notes);
    if (loss_name == "quadratic") {
      const SparseMatrix a = io::read_sparse_matrix(matrix_path);
      check_matrix(a.rows(), a.cols(), y, unknowns);
      return naming_files(matrix_path, [&] { return quadratic_loss(a, y); });
    }
    DesignMatrix a(matrix_path, job.options());
    check_matrix(a.rows(), a.columns(), y, unknowns);
    return naming_files(matrix_path, [&] { return a.loss(y, true); });
  }

  std::unique_ptr<Loss> read_loss(Eigen::Index unknowns) {
    if (!matrix_path.empty()) return read_matrix_loss(unknowns);
    const Vector y = read_column(signal_path, unknowns);
    const auto missing = y.array().isNaN().count();
    if (missing == unknowns) fail("Every value in {} is missing.", signal_path);
    if (missing > 0) {
      job.notes.warnings.push_back(
          fmt::format("{} lacks {} of its {} values. The penalty alone sets x there.", signal_path,
                      missing, unknowns));
    }
    const std::string other_path = weight_path + expected_path + population_path;  // At most one.
    const Vector other = read_column(other_path, unknowns);
    return naming_files(other_path, [&] {
      if (loss_name == "cauchy") return cauchy_loss(y, scale.value_or(1));
      if (loss_name == "poisson") return poisson_loss(y, other);
      return loss_name == "binomial" ? binomial_loss(y, other) : gaussian_loss(y, other);
    });
  }

  Exit run() {
    check_loss_flags();
    io::Outputs outputs = job.begin(
        {penalty_path, signal_path, matrix_path, weight_path, expected_path, population_path},
        {output, multipliers_path});
    if (loss_name == "cauchy") check_solver_for_cauchy(job.options());
    const SparseMatrix penalty = io::read_sparse_matrix(penalty_path);
    const Solution solution =
        solve(*read_loss(penalty.cols()), penalty, job.beta.value(), job.sparsity, job.options());

    io::write_vector(outputs.open(output), solution.x);
    if (!multipliers_path.empty())
      io::write_vector(outputs.open(multipliers_path), solution.multipliers);
    const auto zero_rows = (solution.differences.array() == 0).count();
    std::vector<ReportField> fields{{"/unknowns", penalty.cols()},
                                    {"/penalty_rows", penalty.rows()},
                                    {"/zero_rows", zero_rows},
                                    {"/model/loss", loss_name}};
    if (loss_name == "cauchy") fields.push_back({"/model/scale", scale.value_or(1)});
    return job.finish("solve", outputs, solution.summary, fields,
                      fmt::format("Unknowns: {}, with the {} loss. Cx is zero in {} of {} rows.",
                                  penalty.cols(), loss_name, zero_rows, penalty.rows()));
  }
};

}  // namespace

void add_solve(Command& root) {
  Command command = root.subcommand(
      "solve", "Minimise f(x) + beta |Cx| + sparsity |x| for your own matrices",
      "  gsom solve --penalty C.mtx --signal y.csv --beta 0.5 -o x.csv\n"
      "  gsom solve --penalty C.mtx --signal y.csv --matrix A.mtx --loss least-squares --beta 1");
  const auto state = std::make_shared<SolveCommand>();
  command.option("--penalty", "FILE", state->penalty_path, "C, in Matrix Market format", true);
  command.option("--signal", "FILE", state->signal_path, "y or b, one number a line", true);
  command.option("--loss", "NAME", state->loss_name,
                 "gaussian (default), poisson, binomial, cauchy, least-squares or quadratic");
  command.option("--matrix", "FILE", state->matrix_path,
                 "least-squares, quadratic: A, in Matrix Market format");
  command.option("--weight", "FILE", state->weight_path, "gaussian: a weight for each value (1)");
  command.option("--expected", "FILE", state->expected_path, "poisson: the expected counts (1)");
  command.option("--population", "FILE", state->population_path, "binomial: the numbers of trials");
  command.option("--scale", "A", state->scale, "cauchy: a in log(a + r^2) (1)");
  state->job.declare_penalties(command, "The weight of the penalty on Cx", true);
  command.section("Output");
  command.option("-o,--output", "FILE", state->output,
                 "x, one number a line (default: standard output)");
  command.option("--multipliers", "FILE", state->multipliers_path,
                 "The multiplier of each row of C, from -1 to 1");
  state->job.declare_rest(command);
  command.run([state] { return state->run(); });
}

}  // namespace gsom::cli
