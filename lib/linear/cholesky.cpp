#include "linear/cholesky.hpp"

#include <cholmod.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <new>
#include <vector>

#include "base/memory.hpp"
#include "linear/blas_threads.hpp"
#include "linear/multifrontal/multifrontal.hpp"
#include "linear/ordering/partition.hpp"
#include "linear/ordering/row_analysis.hpp"
#include "linear/ordering/space_time_order.hpp"

namespace gsom {
namespace {

bool worth_dissecting(double flops, double matrix_entries) {
  // Nested dissection takes as long as this many flops for each entry, over twenty factorisations.
  constexpr double dissection_cost = 3000;
  return flops > dissection_cost * matrix_entries;
}

double room_for_the_factor() {
  constexpr double share = 0.7;  // The rest of the solve needs some too.
  return share * usable_memory();
}

}  // namespace

struct Cholmod::State {
  using Index = SuiteSparse_long;

  cholmod_common common{};
  cholmod_sparse matrix{};
  std::vector<Index> starts, rows;
  cholmod_factor* factor = nullptr;
  cholmod_dense *solution = nullptr, *work = nullptr, *more_work = nullptr;
  double flops = 0, entries = 0;

  State() { cholmod_l_start(&common); }
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() {
    for (cholmod_dense** dense : {&solution, &work, &more_work}) {
      cholmod_l_free_dense(dense, &common);
    }
    cholmod_l_free_factor(&factor, &common);
    cholmod_l_finish(&common);
  }

  /// Keeps the result if it is the best so far.
  void analyse(int ordering, Index* given = nullptr) {
    common.nmethods = 1;
    common.method[0].ordering = ordering;
    cholmod_factor* found = cholmod_l_analyze_p(&matrix, given, nullptr, 0, &common);
    if (found == nullptr && factor == nullptr) throw std::bad_alloc();
    if (found != nullptr && (factor == nullptr || common.fl < flops)) {
      std::swap(factor, found);
      flops = common.fl;
      entries = common.lnz;
    }
    cholmod_l_free_factor(&found, &common);
  }
  void analyse_given(std::span<const int> order) {
    analyse(CHOLMOD_GIVEN, std::vector<Index>(order.begin(), order.end()).data());
  }
};

Cholmod::Cholmod(const LowerMatrix& pattern, const OrderingHints& hints)
    : state_(std::make_unique<State>()) {
  State& s = *state_;
  s.starts.assign(pattern.outerIndexPtr(), pattern.outerIndexPtr() + pattern.cols() + 1);
  s.rows.assign(pattern.innerIndexPtr(), pattern.innerIndexPtr() + pattern.nonZeros());
  s.matrix.nrow = s.matrix.ncol = pattern.cols();
  s.matrix.nzmax = s.rows.size();
  s.matrix.p = s.starts.data();
  s.matrix.i = s.rows.data();
  s.matrix.stype = -1;
  s.matrix.itype = CHOLMOD_LONG;
  s.matrix.xtype = CHOLMOD_PATTERN;
  s.matrix.sorted = s.matrix.packed = 1;
  s.common.print = 0;
  s.common.supernodal = CHOLMOD_SUPERNODAL;
  s.common.quick_return_if_not_posdef = 1;
  // Supernodes merge freely while they are narrow, and then only if few stored zeros result. These
  // allow fewer zeros than the default, since each solve reads them all.
  constexpr int narrow_columns = 8;
  constexpr double zeros_in_small = 0.5, zeros_in_medium = 0.2;
  s.common.nrelax[0] = narrow_columns;
  s.common.zrelax[0] = zeros_in_small;
  s.common.zrelax[1] = zeros_in_medium;
  if (hints.minimum_degree.empty()) {
    s.analyse(CHOLMOD_AMD);
  } else {
    s.analyse_given(hints.minimum_degree);
  }

  if (!worth_dissecting(s.flops, static_cast<double>(s.rows.size()))) return;
  // It can take a minute, which would be wasted if the factor cannot fit in any order. The more
  // minimum degree fills in, the more dissection saves. This is a generous bound on that.
  constexpr double least_saving = 1.5, fill_per_squared_saving = 9, more_by_straight_cuts = 1.3;
  const bool linked = hints.linked_periods > 1;
  const double fill = s.entries / static_cast<double>(s.rows.size());
  const double saving = std::max(least_saving, std::sqrt(fill / fill_per_squared_saving)) *
                        (linked ? more_by_straight_cuts : 1);
  require_memory(bytes() / saving, "Even in the best order, the Cholesky factor");
  if (linked) {
    s.analyse_given(space_time_order(pattern, hints.linked_periods));
  } else {
    const std::lock_guard guard(metis_lock());
    s.analyse(CHOLMOD_METIS);
  }
}

Cholmod::~Cholmod() = default;

bool Cholmod::factor(const LowerMatrix& matrix) {
  State& s = *state_;
  const SerialBlas serial;
  s.matrix.xtype = CHOLMOD_REAL;
  s.matrix.x = const_cast<double*>(matrix.valuePtr());
  cholmod_l_factorize(&s.matrix, s.factor, &s.common);
  if (s.common.status < CHOLMOD_OK) throw std::bad_alloc();
  return s.common.status == CHOLMOD_OK;
}

bool Cholmod::solve(Vector& vector) {
  State& s = *state_;
  const SerialBlas serial;
  cholmod_dense right{};
  right.nrow = right.nzmax = right.d = vector.size();
  right.ncol = 1;
  right.x = vector.data();
  right.xtype = CHOLMOD_REAL;
  if (cholmod_l_solve2(CHOLMOD_A, s.factor, &right, nullptr, &s.solution, nullptr, &s.work,
                       &s.more_work, &s.common) == 0) {
    throw std::bad_alloc();
  }
  vector = Vector::Map(static_cast<double*>(s.solution->x), vector.size());
  return true;
}

std::int64_t Cholmod::factor_entries() const { return static_cast<std::int64_t>(state_->entries); }
int Cholmod::largest_block() const { return static_cast<int>(state_->matrix.nrow); }
double Cholmod::flops() const { return state_->flops; }

double Cholmod::bytes() const {
  const cholmod_factor& factor = *state_->factor;
  return 8.0 * static_cast<double>(factor.xsize + factor.maxcsize + 4 * state_->rows.size());
}

Supernodes Cholmod::supernodes() const {
  const cholmod_factor& factor = *state_->factor;
  const auto copy = [](const void* from, std::size_t count, auto& to) {
    const auto* first = static_cast<const State::Index*>(from);
    to.assign(first, first + count);
  };
  Supernodes shape;
  copy(factor.Perm, factor.n, shape.order);
  copy(factor.super, factor.nsuper + 1, shape.first_column);
  copy(factor.pi, factor.nsuper + 1, shape.first_row);
  copy(factor.s, shape.first_row.back(), shape.rows);
  return shape;
}

std::unique_ptr<LinearSolver> make_cholesky(std::unique_ptr<Cholmod> analysis,
                                            const LowerMatrix& pattern, int threads) {
  auto own = std::make_unique<Multifrontal>(pattern, analysis->supernodes(),
                                            analysis->factor_entries(), threads);
  // CHOLMOD keeps no fronts, and so needs less memory.
  if (own->bytes() < std::max(analysis->bytes(), room_for_the_factor())) return own;
  return analysis;
}

std::unique_ptr<LinearSolver> make_cholesky(const LowerMatrix& pattern, int threads) {
  return make_cholesky(std::make_unique<Cholmod>(pattern), pattern, threads);
}

std::unique_ptr<LinearSolver> make_row_cholesky(const LowerMatrix& diagonal,
                                                const SparseMatrix& rows, const Vector& weights,
                                                const Elimination& elimination, int threads) {
  if (worth_dissecting(elimination.flops, elimination.matrix_entries)) return nullptr;
  RowAnalysis analysis = analyse_rows(rows, elimination);
  for (int node = 0; node < analysis.shape.count(); ++node) {
    if (analysis.shape.height(node) > FrontRows::tallest_front) return nullptr;
  }
  auto own = std::make_unique<Multifrontal>(diagonal, std::move(analysis.shape), analysis.entries,
                                            threads);
  own->add_rows({rows, weights, std::move(analysis.node_of_row)});
  if (own->bytes() > room_for_the_factor()) return nullptr;
  return own;
}

}  // namespace gsom
