#pragma once

#include <cstddef>
#include <functional>
#include <string>

#include "io/files/output_file.hpp"

namespace gsom::io {

/// Writes the texts of items [0, count) in order. Threads call append(text, item, worker) on
/// batches of them, while the last batches go to the file. `worker` is below batch_workers().
void write_in_batches(OutputFile& file, std::size_t count, int batch_size, int threads,
                      const std::function<void(std::string&, std::size_t, int)>& append);

int batch_workers(std::size_t count, int batch_size, int threads);

}  // namespace gsom::io
