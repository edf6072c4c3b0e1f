#include "linear/iterative/schwarz.hpp"

#include <algorithm>
#include <atomic>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "linear/cholesky.hpp"
#include "linear/ordering/partition.hpp"

namespace gsom {

SchwarzBlocks::SchwarzBlocks(const LowerMatrix& pattern, const Options& options)
    : threads_(options.threads), sum_(pattern.cols()) {
  auto sets = partition(pattern, options.blocks, options.overlap);
  blocks_.resize(sets.size());
  std::vector<int> local_of(pattern.cols(), -1);
  std::vector<std::unique_ptr<Cholmod>> analyses;
  double bytes = 0;
  for (std::size_t index = 0; index < sets.size(); ++index) {
    Block& block = blocks_[index];
    block.unknowns = std::move(sets[index]);
    const int size = static_cast<int>(block.unknowns.size());
    for (int i = 0; i < size; ++i) local_of[block.unknowns[i]] = i;
    block.matrix.resize(size, size);
    for (int j = 0; j < size; ++j) {
      block.matrix.startVec(j);
      const int* starts = pattern.outerIndexPtr() + block.unknowns[j];
      for (int at = starts[0]; at < starts[1]; ++at) {
        const int i = local_of[pattern.innerIndexPtr()[at]];
        if (i < 0) continue;
        block.matrix.insertBack(i, j) = 0;
        block.sources.push_back(at);
      }
    }
    block.matrix.finalize();
    for (const int unknown : block.unknowns) local_of[unknown] = -1;
    block.local.resize(size);
    analyses.push_back(std::make_unique<Cholmod>(block.matrix));
    bytes += analyses.back()->bytes();
  }
  require_memory(bytes, "The blocks' factors");
  for (std::size_t index = 0; index < blocks_.size(); ++index) {
    blocks_[index].solver = make_cholesky(std::move(analyses[index]), blocks_[index].matrix, 1);
  }
}

bool SchwarzBlocks::factor(const LowerMatrix& matrix) {
  std::atomic<bool> positive = true;
  parallel_for(static_cast<int>(blocks_.size()), threads_, [&](int index, int) {
    Block& block = blocks_[index];
    double* value = block.matrix.valuePtr();
    for (const int source : block.sources) *value++ = matrix.valuePtr()[source];
    if (!block.solver->factor(block.matrix)) positive = false;
  });
  return positive;
}

const Vector& SchwarzBlocks::solve(const Vector& residual) const {
  // A small block is solved sooner than a thread starts.
  constexpr int entries_worth_a_thread = 200'000;
  const int threads = factor_entries() < entries_worth_a_thread ? 1 : threads_;
  parallel_for(static_cast<int>(blocks_.size()), threads, [&](int index, int) {
    const Block& block = blocks_[index];
    for (int i = 0; i < block.local.size(); ++i) block.local[i] = residual[block.unknowns[i]];
    block.solver->solve(block.local);
  });
  sum_.setZero();
  for (const Block& block : blocks_) {
    for (int i = 0; i < block.local.size(); ++i) sum_[block.unknowns[i]] += block.local[i];
  }
  return sum_;
}

std::int64_t SchwarzBlocks::factor_entries() const {
  std::int64_t most = 0;
  for (const Block& block : blocks_) most = std::max(most, block.solver->factor_entries());
  return most;
}

int SchwarzBlocks::largest_block() const {
  int most = 0;
  for (const Block& block : blocks_) most = std::max(most, block.solver->largest_block());
  return most;
}

}  // namespace gsom
