// gsom's side of the benchmark: gsom_bench TASK FOLDER [NAME=VALUE...], with a task of main().
// Inputs and answers are raw arrays in FOLDER. Each run prints one line of JSON, and the next one
// starts when a line arrives on standard input, so that measure.py decides how often to repeat.
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/time.h>

#include <cmath>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>
#include <stdexcept>

#include "base/stopwatch.hpp"
#include "gsom/contiguity.hpp"
#include "gsom/operators.hpp"
#include "gsom/solver.hpp"
#include "gsom/spectral.hpp"
#include "model/filter/fitter.hpp"
#include "model/problems/blur.hpp"

namespace {

/// While a timer is set, Linux moves std::clock() only in steps of milliseconds.
double processor_seconds() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

class Job {
 public:
  explicit Job(std::span<char*> words) : folder_(words.front()) {
    for (const std::string word : words.subspan(1)) {
      const auto equals = word.find('=');
      settings_[word.substr(0, equals)] = word.substr(equals + 1);
    }
  }

  bool has(const std::string& name) const { return settings_.contains(name); }
  const std::string& text(const std::string& name) const { return settings_.at(name); }
  double number(const std::string& name) const { return std::stod(text(name)); }
  int integer(const std::string& name) const { return std::stoi(text(name)); }

  template <class T>
  std::vector<T> read(const char* name) const {
    std::vector<T> values(std::filesystem::file_size(folder_ / name) / sizeof(T));
    std::ifstream file(folder_ / name, std::ios::binary);
    file.exceptions(std::ios::failbit);
    file.read(reinterpret_cast<char*>(values.data()), std::span(values).size_bytes());
    return values;
  }

  template <class T>
  void answer(const std::vector<T>& values) const {
    std::ofstream file(folder_ / "answer", std::ios::binary);
    file.exceptions(std::ios::failbit);
    file.write(reinterpret_cast<const char*>(values.data()), std::span(values).size_bytes());
  }

  void tell_route(std::string_view route) const { std::ofstream(folder_ / "route") << route; }

  gsom::Graph graph() const { return {integer("nodes"), read<gsom::Edge>("edges")}; }

  gsom::Options options() const {
    gsom::Options options;
    options.threads = integer("threads");
    if (has("method")) options.method = gsom::method_named(text("method"));
    if (has("tolerance")) options.tolerance = number("tolerance");
    if (has("iterations")) options.max_iterations = integer("iterations");
    if (has("trace")) {
      options.on_iteration = [](const gsom::Iteration& at) {
        fmt::print(stderr, "{} {:.1e} at {:.3g} s; ", at.stage, at.gap, at.seconds);
      };
    }
    return options;
  }

  /// Times work() for as long as runs are asked for; keep() takes its result off the clock.
  template <class Work, class Keep>
  void repeat(Work work, Keep keep) const {
    std::puts("{}");
    std::fflush(stdout);
    for (std::string line; std::getline(std::cin, line);) {
      stop_after(has("limit") ? number("limit") : 0);
      const double start = processor_seconds();
      const gsom::Stopwatch watch;
      const auto result = work();
      const double wall = watch.seconds();
      const double cpu = processor_seconds() - start;
      stop_after(0);
      keep(result);
      fmt::print("{{\"wall\": {}, \"cpu\": {}}}\n", wall, cpu);
      std::fflush(stdout);
    }
  }

 private:
  static void stop_after(double cpu_seconds) {
    itimerval timer{};
    timer.it_value.tv_sec = static_cast<time_t>(cpu_seconds);
    timer.it_value.tv_usec = static_cast<suseconds_t>(std::fmod(cpu_seconds, 1) * 1e6);
    setitimer(ITIMER_PROF, &timer, nullptr);
  }

  std::filesystem::path folder_;
  std::map<std::string, std::string> settings_;
};

/// On the largest problems no peer finishes, so the certificate is the only check of an answer.
void require_converged(const gsom::Solution& solution) {
  if (solution.summary.status == gsom::Status::converged) return;
  throw std::runtime_error(fmt::format("the solve ended as {}, with a gap of {:.1e}",
                                       gsom::name_of(solution.summary.status),
                                       solution.summary.gap));
}

/// Answers with the trend. Like `solver.seconds`, it leaves out the output fields and diagnostics.
void time_fit(const Job& job) {
  const gsom::Graph graph = job.graph();
  gsom::Signal signal;
  signal.periods = job.integer("periods");
  signal.value = job.read<double>("value");
  signal.population = job.read<double>("population");
  const bool linked = signal.periods > 1;
  const gsom::Layout layout{signal.periods, job.integer("order"), linked ? 1 : 0};
  const double beta = job.number("beta");
  const gsom::Options options = job.options();
  std::string_view route;
  const auto fit = [&] {
    const gsom::PreparedSignal prepared = gsom::prepare_signal(graph.nodes(), signal, {});
    gsom::Trend trend =
        gsom::Fitter(graph, layout, options).fit(prepared.observations, {beta, linked ? beta : 0});
    // ADMM runs as a peer, and is judged by its cost alone.
    if (options.method != gsom::Method::admm) require_converged(trend.solution);
    route = trend.solution.summary.route;
    return std::move(trend.x);
  };
  job.repeat(fit,
             [&](const gsom::Vector& x) { job.answer(std::vector<double>(x.begin(), x.end())); });
  job.tell_route(route);
}

/// Answers with the solutions, one after another.
void time_path(const Job& job) {
  const gsom::SparseMatrix penalty = gsom::difference_operator(job.graph(), job.integer("order"));
  const auto y = job.read<double>("value");
  const auto betas = job.read<double>("betas");
  const auto loss = gsom::gaussian_loss(Eigen::Map<const gsom::Vector>(y.data(), std::ssize(y)));
  const gsom::Options options = job.options();
  const bool warm = job.text("start") == "warm";
  const auto follow = [&] {
    std::vector<double> answers;
    std::optional<gsom::Solver> solver;
    gsom::Solution last;
    for (const double beta : betas) {
      if (warm && solver) {
        last = solver->solve(*loss, beta, 0, last);
      } else {
        last = solver.emplace(penalty, options).solve(*loss, beta);
      }
      require_converged(last);
      answers.insert(answers.end(), last.x.begin(), last.x.end());
    }
    return answers;
  };
  job.repeat(follow, [&](const std::vector<double>& answers) { job.answer(answers); });
}

gsom::Vector read_vector(const Job& job, const char* name) {
  const auto values = job.read<double>(name);
  return gsom::Vector::Map(values.data(), std::ssize(values));
}

/// Least squares under β times the differences along the edges, and α. Each pair of `betas` and
/// `alphas` starts from the last one's solution. Answers with the solutions, one after another.
void time_regression(const Job& job) {
  const gsom::SparseMatrix penalty = gsom::difference_operator(job.graph(), 1);
  const gsom::Vector y = read_vector(job, "value"), entries = read_vector(job, "entries");
  const gsom::Vector betas = read_vector(job, "betas"), alphas = read_vector(job, "alphas");
  const auto starts = job.read<int>("starts"), columns = job.read<int>("columns");
  const bool dense = starts.empty();
  gsom::SparseMatrix sparse;
  if (!dense) {
    sparse = Eigen::Map<const gsom::SparseMatrix>(y.size(), penalty.cols(), entries.size(),
                                                  starts.data(), columns.data(), entries.data());
  }
  std::string_view route;
  const auto follow = [&] {
    const auto loss = dense
                          ? gsom::least_squares_loss(gsom::DenseMatrix(gsom::DenseMatrix::Map(
                                                         entries.data(), y.size(), penalty.cols())),
                                                     y)
                          : gsom::least_squares_loss(sparse, y);
    gsom::Solver solver(penalty, job.options());
    std::vector<double> answers;
    gsom::Solution last;
    for (int step = 0; step < betas.size(); ++step) {
      last = step == 0 ? solver.solve(*loss, betas[step], alphas[step])
                       : solver.solve(*loss, betas[step], alphas[step], last);
      require_converged(last);
      route = last.summary.route;
      answers.insert(answers.end(), last.x.begin(), last.x.end());
    }
    return answers;
  };
  job.repeat(follow, [&](const std::vector<double>& answers) { job.answer(answers); });
  job.tell_route(route);
}

/// Undoes a Gaussian blur of a square image, as `gsom image deconvolve` does. Answers with the
/// image.
void time_deblur(const Job& job) {
  const auto values = job.read<double>("value");
  const int side = job.integer("side");
  const auto restore = [&] {
    const gsom::PixelGrid grid(side, side, values);
    const auto loss = gsom::regression_loss(
        gsom::blur_operator(grid, gsom::gaussian_kernel(job.number("deviation"))),
        gsom::gaussian_loss(grid.gather(values)));
    gsom::Solution solution = gsom::solve(*loss, gsom::difference_operator(grid.graph(), 1),
                                          job.number("beta"), 0, job.options());
    require_converged(solution);
    job.tell_route(solution.summary.route);
    return std::move(solution.x);
  };
  job.repeat(restore,
             [&](const gsom::Vector& x) { job.answer(std::vector<double>(x.begin(), x.end())); });
}

/// The shapes come as GeoArrow's three arrays of offsets.
gsom::Shapes read_shapes(const Job& job) {
  const auto points = job.read<gsom::Point>("points");
  const auto rings = job.read<std::int64_t>("rings");
  const auto polygons = job.read<std::int64_t>("polygons");
  const auto areas = job.read<std::int64_t>("areas");
  gsom::Shapes shapes;
  shapes.degrees = job.integer("degrees") != 0;
  for (std::size_t area = 0; area + 1 < areas.size(); ++area) {
    gsom::Shape& shape = shapes.areas.emplace_back();
    for (auto part = areas[area]; part < areas[area + 1]; ++part) {
      gsom::Polygon& polygon = shape.emplace_back();
      for (auto ring = polygons[part]; ring < polygons[part + 1]; ++ring) {
        polygon.emplace_back(points.begin() + rings[ring], points.begin() + rings[ring + 1]);
      }
    }
  }
  return shapes;
}

/// Answers with the edges.
void time_contiguity(const Job& job) {
  const gsom::Shapes shapes = read_shapes(job);
  const gsom::ContiguityOptions options{.threads = job.integer("threads")};
  job.repeat([&] { return gsom::contiguity(shapes, options); },
             [&](const gsom::Contiguity& found) { job.answer(found.graph.edges()); });
}

/// Answers with the filtered signal, the bands one after another, or the eigenvalues.
void time_spectral(const Job& job) {
  const gsom::Graph graph = job.graph();
  const auto y = job.read<double>("value");
  const gsom::DenseMatrix signal = gsom::Vector::Map(y.data(), std::ssize(y));
  gsom::SpectralOptions options;
  options.threads = 1;
  options.tolerance = job.number("tolerance");
  const auto compute = [&]() -> std::vector<gsom::DenseMatrix> {
    if (job.has("wavelets"))
      return gsom::wavelet_bands(graph, signal, job.integer("wavelets"), options).bands;
    if (job.has("modes"))
      return {gsom::fourier_modes(graph, job.integer("modes"), options).eigenvalues};
    return {gsom::spectral_filter(graph, signal, gsom::Kernel::named(job.text("kernel")), options)
                .values};
  };
  job.repeat(compute, [&](const std::vector<gsom::DenseMatrix>& parts) {
    std::vector<double> all;
    for (const gsom::DenseMatrix& part : parts)
      all.insert(all.end(), part.data(), part.data() + part.size());
    job.answer(all);
  });
}

}  // namespace

int main(int count, char** words) try {
  const std::map<std::string, void (*)(const Job&)> tasks{{"fit", time_fit},
                                                          {"path", time_path},
                                                          {"regression", time_regression},
                                                          {"deblur", time_deblur},
                                                          {"contiguity", time_contiguity},
                                                          {"spectral", time_spectral}};
  if (count < 3 || !tasks.contains(words[1])) {
    std::fputs(
        "Usage: gsom_bench fit|path|regression|deblur|contiguity|spectral FOLDER [NAME=VALUE...]\n",
        stderr);
    return 2;
  }
  tasks.at(words[1])(Job(std::span(words, count).subspan(2)));
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "gsom_bench: %s\n", error.what());
  return 1;
}
