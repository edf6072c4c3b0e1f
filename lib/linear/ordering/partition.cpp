#include "linear/ordering/partition.hpp"

#include <dlfcn.h>
#include <metis.h>
#include <pthread.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <new>
#include <numeric>
#include <utility>

namespace gsom {
namespace {

struct Adjacency {
  std::vector<idx_t> starts, targets;
};

Adjacency links_of(const LowerMatrix& pattern) {
  const auto for_each_link = [&](auto visit) {
    for (int column = 0; column < pattern.cols(); ++column) {
      for (LowerMatrix::InnerIterator entry(pattern, column); entry; ++entry) {
        if (entry.index() == column) continue;
        visit(column, entry.index());
        visit(entry.index(), column);
      }
    }
  };
  Adjacency links;
  links.starts.assign(pattern.cols() + 2, 0);
  for_each_link([&](int from, int) { ++links.starts[from + 2]; });
  std::partial_sum(links.starts.begin(), links.starts.end(), links.starts.begin());
  links.targets.resize(links.starts.back() + 1);
  for_each_link([&](int from, int to) { links.targets[links.starts[from + 1]++] = to; });
  return links;
}

/// Calls METIS's own function of this name, and undoes what it does to SIGTERM.
int call_keeping_sigterm(const char* name) {
  sigset_t term, mask;
  sigemptyset(&term);
  sigaddset(&term, SIGTERM);
  struct sigaction action {};
  const auto original = reinterpret_cast<int (*)()>(dlsym(RTLD_NEXT, name));
  pthread_sigmask(SIG_BLOCK, &term, &mask);
  sigaction(SIGTERM, nullptr, &action);
  const int result = original != nullptr ? original() : 0;
  sigaction(SIGTERM, &action, nullptr);
  pthread_sigmask(SIG_SETMASK, &mask, nullptr);
  return result;
}

}  // namespace

// METIS starts and ends each call with these two. They take SIGTERM for METIS's own way to report
// an error, so a scheduler's request to stop would be swallowed. The dynamic linker finds ours
// first. They are weak so that a static METIS still links.
extern "C" __attribute__((weak, visibility("default"))) int gk_sigtrap() {
  return call_keeping_sigterm("gk_sigtrap");
}
extern "C" __attribute__((weak, visibility("default"))) int gk_siguntrap() {
  return call_keeping_sigterm("gk_siguntrap");
}

std::mutex& metis_lock() {
  static std::mutex lock;
  return lock;
}

std::vector<std::vector<int>> partition(const LowerMatrix& pattern, int parts, double overlap) {
  Adjacency links = links_of(pattern);
  auto size = static_cast<idx_t>(pattern.cols());
  idx_t count = std::clamp<idx_t>(parts, 1, std::max<idx_t>(1, size / 2));
  std::vector<idx_t> part(size, 0);
  if (count > 1) {
    idx_t constraints = 1, cut = 0;
    const std::lock_guard guard(metis_lock());
    if (METIS_PartGraphRecursive(&size, &constraints, links.starts.data(), links.targets.data(),
                                 nullptr, nullptr, nullptr, &count, nullptr, nullptr, nullptr, &cut,
                                 part.data()) != METIS_OK) {
      throw std::bad_alloc();
    }
  }
  std::vector<std::vector<int>> sets(count);
  for (int unknown = 0; unknown < size; ++unknown) sets[part[unknown]].push_back(unknown);
  std::erase_if(sets, [](const auto& set) { return set.empty(); });

  std::vector<const void*> taken_by(size, nullptr);
  for (std::vector<int>& set : sets) {
    const auto goal = static_cast<std::size_t>(static_cast<double>(set.size()) * (1 + overlap));
    for (const int unknown : set) taken_by[unknown] = &set;
    for (std::size_t next = 0; next < set.size() && set.size() < goal; ++next) {
      const int from = set[next];
      for (idx_t at = links.starts[from]; at < links.starts[from + 1] && set.size() < goal; ++at) {
        if (taken_by[links.targets[at]] == &set) continue;
        taken_by[links.targets[at]] = &set;
        set.push_back(links.targets[at]);
      }
    }
    std::sort(set.begin(), set.end());
  }
  return sets;
}

Dissection dissect(const LowerMatrix& pattern, int tries) {
  // In thousandths. Tries take turns, since a narrow place may lie well off the middle.
  constexpr std::array<idx_t, 4> imbalances{400, 250, 550, 100};
  Adjacency links = links_of(pattern);
  auto size = static_cast<idx_t>(pattern.cols());
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  std::vector<idx_t> side(size);
  Dissection best;
  double least = HUGE_VAL;
  const std::lock_guard guard(metis_lock());
  for (int attempt = 0; attempt < tries; ++attempt) {
    options[METIS_OPTION_SEED] = attempt;
    options[METIS_OPTION_UFACTOR] = imbalances[attempt % imbalances.size()];
    idx_t separated = 0;
    if (METIS_ComputeVertexSeparator(&size, links.starts.data(), links.targets.data(), nullptr,
                                     options.data(), &separated, side.data()) != METIS_OK) {
      throw std::bad_alloc();
    }
    Dissection cut;
    for (int i = 0; i < size; ++i) (side[i] < 2 ? cut.halves[side[i]] : cut.separator).push_back(i);
    const auto pairs = static_cast<double>(cut.halves[0].size() * cut.halves[1].size());
    constexpr double tie_break = 0.01;  // Among empty separators, for the more even halves.
    const double cost = (static_cast<double>(cut.separator.size()) + tie_break) / pairs;
    if (cost >= least) continue;
    least = cost;
    best = std::move(cut);
  }
  return best;
}

std::vector<int> dissection_order(const LowerMatrix& pattern) {
  Adjacency links = links_of(pattern);
  auto size = static_cast<idx_t>(pattern.cols());
  std::vector<idx_t> order(size), position(size);
  const std::lock_guard guard(metis_lock());
  if (size > 0 && METIS_NodeND(&size, links.starts.data(), links.targets.data(), nullptr, nullptr,
                               order.data(), position.data()) != METIS_OK) {
    throw std::bad_alloc();
  }
  return {order.begin(), order.end()};
}

}  // namespace gsom
