#include <memory>

#include "base/fail.hpp"
#include "base/notice.hpp"
#include "base/read_number.hpp"
#include "commands/commands.hpp"
#include "commands/problem_job.hpp"
#include "io/arrays/number_files.hpp"
#include "io/graphs/matrix_market.hpp"
#include "model/problems/loss_factory.hpp"
#include "solver/constraints.hpp"

namespace gsom::cli {
namespace {

/// The value of --at-least or --at-most: a number, or else the name of a file.
struct Bound {
  std::string text;

  std::optional<double> number() const {
    double value = 0;
    const char* last = text.data() + text.size();
    const auto [end, error] =
        read_number(text.data() + (text.starts_with('+') ? 1 : 0), last, value);
    return error == std::errc() && end == last ? std::optional(value) : std::nullopt;
  }
  std::string path() const { return number() ? "" : text; }
};

struct SolveCommand {
  ProblemJob job;
  std::string penalty_path, signal_path, matrix_path, weight_path, expected_path, population_path;
  std::string loss_name, output = "-", multipliers_path;
  std::optional<double> scale;
  Bound at_least, at_most;

  void check_loss_flags() {
    std::vector<std::string_view> given;
    for (const auto& [name, is_given] : {std::pair{"matrix", !matrix_path.empty()},
                                         {"weight", !weight_path.empty()},
                                         {"expected", !expected_path.empty()},
                                         {"population", !population_path.empty()},
                                         {"scale", scale.has_value()}}) {
      if (is_given) given.emplace_back(name);
    }
    as_usage([&] { loss_name = loss_taking(loss_name, given); });
    as_usage([&] { check_bounds(at_least.number(), at_most.number()); });
    require_positive("--scale", scale.value_or(1));
  }

  void check_matrix(Eigen::Index rows, Eigen::Index columns, const Vector& signal,
                    Eigen::Index unknowns) const {
    if (rows == signal.size() && columns == unknowns) return;
    fail("{} is {} × {}, where {} × {} was expected: {} has {} values, and {} has {} columns.",
         matrix_path, rows, columns, signal.size(), unknowns, signal_path, signal.size(),
         penalty_path, unknowns);
  }

  /// `each` says what there must be one value for.
  Vector read_column(const std::string& path, Eigen::Index size, const std::string& each,
                     io::Gaps gaps = io::Gaps::allowed) {
    if (path.empty()) return {};
    Vector values = io::read_vector(path, gaps, job.notes);
    if (values.size() != size) {
      const bool gap_lost = values.size() < size && gaps == io::Gaps::allowed;
      fail("{} has {} values, where {} were expected, one for each {}.{}", path, values.size(),
           size, each, gap_lost ? " Write a missing value as NA, not as an empty line." : "");
    }
    return values;
  }

  /// The library's messages know no file names.
  template <class Work>
  static auto naming_files(std::initializer_list<std::string> paths, Work work) {
    try {
      return work();
    } catch (const InputError& error) {
      std::string names;
      for (const std::string& path : paths) {
        if (!path.empty()) names += (names.empty() ? "" : " and ") + path;
      }
      fail("{}{}{}", names, names.empty() ? "" : ": ", Wording::of_command().say(error));
    }
  }

  AnyMatrix read_matrix(const Vector& y, Eigen::Index unknowns) const {
    if (loss_name == "quadratic") {
      const SparseMatrix a = io::read_sparse_matrix(matrix_path);
      check_matrix(a.rows(), a.cols(), y, unknowns);
      return a;
    }
    DesignMatrix a(matrix_path, job.options());
    check_matrix(a.rows(), a.columns(), y, unknowns);
    return a.take(true);
  }

  void note_missing(const Vector& y) {
    const auto missing = y.array().isNaN().count();
    if (missing == y.size()) fail("Every value in {} is missing.", signal_path);
    if (missing == 0) return;
    job.notes.warnings.push_back(
        fmt::format("{} lacks {} of its {} values. The penalty alone sets x there.", signal_path,
                    missing, y.size()));
  }

  std::unique_ptr<Loss> read_loss(Eigen::Index unknowns) {
    const std::string column_path = weight_path + expected_path + population_path;  // At most one.
    LossParts parts{.signal = {}, .scale = scale};
    if (matrix_path.empty()) {
      parts.signal = read_column(signal_path, unknowns, "column of " + penalty_path);
      note_missing(parts.signal);
      parts.column = read_column(column_path, unknowns, "column of " + penalty_path);
    } else {
      parts.signal = io::read_vector(signal_path, io::Gaps::refused, job.notes);
      parts.matrix = read_matrix(parts.signal, unknowns);
      parts.column =
          read_column(column_path, parts.signal.size(), "row of " + matrix_path, io::Gaps::refused);
    }
    return naming_files({matrix_path, column_path, signal_path},
                        [&] { return make_loss(loss_name, std::move(parts)); });
  }

  /// In a file, NA is no bound.
  Vector read_bound(const Bound& bound, Eigen::Index unknowns, double none) {
    if (const auto number = bound.number()) return Vector::Constant(unknowns, *number);
    const Vector values = read_column(bound.text, unknowns, "column of " + penalty_path);
    return values.array().isNaN().select(none, values);
  }

  Solution solve_with(const SparseMatrix& penalty) {
    const auto loss = read_loss(penalty.cols());
    const Vector lower = read_bound(at_least, penalty.cols(), -HUGE_VAL);
    const Vector upper = read_bound(at_most, penalty.cols(), HUGE_VAL);
    Solver solver(penalty, job.options());
    naming_files({at_least.path(), at_most.path()}, [&] { solver.set_bounds(lower, upper); });
    return solver.solve(*loss, job.beta.value(), job.sparsity);
  }

  Exit run() {
    check_loss_flags();
    io::Outputs outputs =
        job.begin({penalty_path, signal_path, matrix_path, weight_path, expected_path,
                   population_path, at_least.path(), at_most.path()},
                  {output, multipliers_path});
    if (loss_name == "cauchy") check_solver_for_cauchy(job.options());
    const SparseMatrix penalty = io::read_sparse_matrix(penalty_path);
    const Solution solution = solve_with(penalty);

    io::write_vector(outputs.open(output), solution.x);
    if (!multipliers_path.empty())
      io::write_vector(outputs.open(multipliers_path), solution.multipliers);
    const auto zero_rows = (solution.differences.array() == 0).count();
    std::vector<ReportField> fields{{"/unknowns", penalty.cols()},
                                    {"/penalty_rows", penalty.rows()},
                                    {"/zero_rows", zero_rows},
                                    {"/model/loss", loss_name}};
    if (loss_name == "cauchy" || loss_name == "huber")
      fields.push_back({"/model/scale", scale.value_or(1)});
    for (const auto& [path, bound] :
         {std::pair{"/model/at_least", at_least}, {"/model/at_most", at_most}}) {
      if (const auto number = bound.number()) fields.push_back({path, *number});
      if (!bound.path().empty()) fields.push_back({path, bound.path()});
    }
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
      "  gsom solve --penalty C.mtx --signal y.csv --matrix A.mtx --loss least-squares --beta 1\n"
      "  gsom solve --penalty C.mtx --signal y.csv --matrix A.mtx --loss binomial --beta 1 "
      "--at-least 0");
  const auto state = std::make_shared<SolveCommand>();
  command.option("--penalty", "FILE", state->penalty_path, "C, in Matrix Market format", true);
  command.option("--signal", "FILE", state->signal_path, "y or b, one number a line", true);
  command.option(
      "--loss", "NAME", state->loss_name,
      "gaussian (default), poisson, binomial, huber, cauchy, least-squares or quadratic");
  command.option("--matrix", "FILE", state->matrix_path,
                 "A, in Matrix Market format: the loss is then of Ax, or is the quadratic's");
  command.option("--weight", "FILE", state->weight_path,
                 "gaussian, least-squares, huber: a weight for each value (1)");
  command.option("--expected", "FILE", state->expected_path, "poisson: the expected counts (1)");
  command.option("--population", "FILE", state->population_path,
                 "binomial: the numbers of trials (1 with --matrix)");
  command.option("--scale", "A", state->scale,
                 "huber: the residual beyond which it is linear; cauchy: a in log(a + r^2) (1)");
  state->job.declare_penalties(command, "The weight of the penalty on Cx", true);
  command.option("--at-least", "B", state->at_least.text,
                 "A lower bound on x: a number, or a file with one for each unknown");
  command.option("--at-most", "B", state->at_most.text, "An upper bound, likewise");
  command.section("Output");
  command.option("-o,--output", "FILE", state->output,
                 "x, one number a line (default: standard output)");
  command.option("--multipliers", "FILE", state->multipliers_path,
                 "The multiplier of each row of C, from -1 to 1");
  state->job.declare_rest(command);
  command.run([state] { return state->run(); });
}

}  // namespace gsom::cli
