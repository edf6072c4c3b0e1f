// Rank 0 announces each step, and then every rank, rank 0 included, takes it.
#include <algorithm>
#include <array>
#include <chrono>
#include <map>
#include <new>
#include <thread>

#include "base/fail.hpp"
#include "base/memory.hpp"
#include "linear/blas_threads.hpp"
#include "linear/cluster.hpp"
#include "linear/ordering/partition.hpp"
#include "linear/ordering/space_time_order.hpp"
#include "petsc/spread_system.hpp"
#include "petsc/world.hpp"

namespace gsom::petsc {
namespace {

enum class Step { create, factor, solve, destroy, measure, stop };

struct Request {
  Step step = Step::stop;
  int system = 0;
  int size = 0;
  // These stay on rank 0.
  Triangle matrix{};
  double* vector = nullptr;
  const int* order = nullptr;
};

Triangle triangle_of(const LowerMatrix& matrix) {
  return {matrix.outerIndexPtr(), matrix.innerIndexPtr(), matrix.valuePtr()};
}

class PetscCluster final : public MpiCluster {
 public:
  ~PetscCluster() override {
    if (!failed_ && world_rank() == 0) ask_quietly({Step::stop});
    if (failed_) abandon_world();
    systems_.clear();
    end_world();
  }

  bool join() override {
    return guarded([&] {
      start_world();
      settings_ = settle_options();
      memory_ = memory_per_rank();
      if (world_rank() == 0) return true;
      for (Request request; take(request), request.step != Step::stop;) {
      }
      return false;
    });
  }

  std::unique_ptr<LinearSolver> make_solver(const LowerMatrix& pattern,
                                            const OrderingHints& hints) override;
  bool direct() const override { return settings_.direct; }

  std::vector<RankUse> usage() override {
    ask({Step::measure});
    return usage_;
  }

  bool ask(Request request) {
    return guarded([&] { return take(request); });
  }

  /// For destructors. After a failure the ranks are out of step, and nothing more can be asked.
  void ask_quietly(const Request& request) noexcept {
    try {
      if (!failed_) ask(request);
    } catch (const std::exception&) {
      failed_ = true;
    }
  }

  const Settings& settings() const { return settings_; }
  const SpreadSystem& system(int id) const { return systems_.at(id); }

 private:
  bool take(Request& request) {
    std::array numbers{static_cast<int>(request.step), request.system, request.size};
    announce(numbers.data(), numbers.size());
    request.step = static_cast<Step>(numbers[0]);
    const int id = numbers[1];

    const SerialBlas serial;
    switch (request.step) {
      case Step::create:
        systems_.try_emplace(id, settings_)
            .first->second.set_pattern(numbers[2], request.matrix, request.order, memory_);
        break;
      case Step::factor: {
        const bool factored = systems_.at(id).factor(request.matrix);
        factor_entries_ = std::max(factor_entries_, systems_.at(id).own_entries());
        return factored;
      }
      case Step::solve:
        return systems_.at(id).solve(request.vector);
      case Step::destroy:
        systems_.erase(id);
        break;
      case Step::measure: {
        const RankUse mine{peak_memory(), factor_entries_};
        usage_.resize(world_size());
        check(MPI_Gather(&mine, 2, MPI_INT64_T, usage_.data(), 2, MPI_INT64_T, 0, MPI_COMM_WORLD));
        break;
      }
      case Step::stop:
        break;
    }
    return true;
  }

  /// Lets the failure of only one rank through. The others wait for it to end them.
  template <class Work>
  bool guarded(Work work) {
    try {
      return work();
    } catch (const std::exception& error) {
      failed_ = true;
      if (!speaks_for_all()) std::this_thread::sleep_for(std::chrono::minutes(1));
      if (world_rank() == 0) throw;
      const bool memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
      fail("On rank {}: {}", world_rank(),
           memory ? "Out of memory. Use more machines or a smaller input." : error.what());
    }
  }

  Settings settings_;
  double memory_ = 0;
  std::map<int, SpreadSystem> systems_;
  int next_system_ = 0;
  std::int64_t factor_entries_ = 0;
  std::vector<RankUse> usage_;
  bool failed_ = false;
};

class SpreadSolver final : public LinearSolver {
 public:
  SpreadSolver(PetscCluster& cluster, int id, const LowerMatrix& pattern,
               const OrderingHints& hints)
      : cluster_(&cluster), id_(id), size_(static_cast<int>(pattern.cols())) {
    std::vector<int> order;
    // Minimum degree can fill in less, but its tree may be a chain, which falls to one rank.
    if (cluster.settings().own_mumps) {
      order = hints.linked_periods > 1 ? space_time_order(pattern, hints.linked_periods)
                                       : dissection_order(pattern);
    }
    cluster_->ask({Step::create, id_, size_, triangle_of(pattern), nullptr, order.data()});
  }
  SpreadSolver(const SpreadSolver&) = delete;
  SpreadSolver& operator=(const SpreadSolver&) = delete;
  ~SpreadSolver() override { cluster_->ask_quietly({Step::destroy, id_}); }

  bool factor(const LowerMatrix& matrix) override {
    if (!matrix.coeffs().allFinite()) return false;
    return cluster_->ask({Step::factor, id_, size_, triangle_of(matrix)});
  }
  bool solve(Vector& vector) override {
    return vector.allFinite() && cluster_->ask({Step::solve, id_, size_, {}, vector.data()});
  }

  std::string_view name() const override { return cluster_->settings().name; }
  bool direct() const override { return cluster_->direct(); }
  std::int64_t factor_entries() const override { return cluster_->system(id_).most_entries(); }
  int largest_block() const override { return size_; }

 private:
  PetscCluster* cluster_;
  int id_;
  int size_;
};

std::unique_ptr<LinearSolver> PetscCluster::make_solver(const LowerMatrix& pattern,
                                                        const OrderingHints& hints) {
  return std::make_unique<SpreadSolver>(*this, next_system_++, pattern, hints);
}

}  // namespace
}  // namespace gsom::petsc

gsom::MpiCluster* gsom_new_cluster() { return new gsom::petsc::PetscCluster; }
