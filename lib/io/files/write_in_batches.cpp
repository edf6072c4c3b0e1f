#include "io/files/write_in_batches.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "base/parallel.hpp"

namespace gsom::io {
namespace {

constexpr std::size_t batches_in_a_round = 64;

int batches_of_round(std::size_t items_left, int batch_size) {
  return static_cast<int>(std::min(batches_in_a_round, (items_left + batch_size - 1) / batch_size));
}

}  // namespace

int batch_workers(std::size_t count, int batch_size, int threads) {
  return std::clamp(batches_of_round(count, batch_size), 1, thread_count(threads));
}

void write_in_batches(OutputFile& file, std::size_t count, int batch_size, int threads,
                      const std::function<void(std::string&, std::size_t, int)>& append) {
  const int workers = batch_workers(count, batch_size, threads);
  std::vector<std::string> texts, finished;
  const auto write_finished = [&] {
    for (const std::string& text : finished) file.write(text);
  };
  for (std::size_t first = 0; first < count; first += batches_in_a_round * batch_size) {
    const int batches = batches_of_round(count - first, batch_size);
    texts.resize(batches);
    parallel_for(1 + batches, workers, [&](int job, int worker) {
      if (job == 0) return write_finished();
      const std::size_t batch = job - 1, start = first + batch * batch_size;
      std::string text = std::move(texts[batch]);  // Neighbours in `texts` share a cache line.
      text.clear();
      for (std::size_t item = start; item < std::min(start + batch_size, count); ++item)
        append(text, item, worker);
      texts[batch] = std::move(text);
    });
    texts.swap(finished);
  }
  write_finished();
}

}  // namespace gsom::io
