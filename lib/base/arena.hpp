#pragma once

#include <cstddef>
#include <memory>
#include <memory_resource>
#include <optional>

namespace gsom {

/// Memory for arrays that are read in no order and freed together. A large one asks for huge pages,
/// which spares most page faults and misses of the address cache.
class Arena {
 public:
  /// Room that is never used costs nothing, and what does not fit comes from the heap.
  explicit Arena(std::size_t bytes);
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena();

  std::pmr::memory_resource* memory() { return pool_ ? &*pool_ : std::pmr::new_delete_resource(); }

 private:
  void* block_ = nullptr;
  std::size_t size_ = 0;
  std::optional<std::pmr::monotonic_buffer_resource> pool_;
};

/// Has malloc keep what is freed, since faulting the same pages in again takes a tenth of a short
/// solve. That is for a program to choose, and not a library.
void keep_freed_memory();

/// Numbers that are left unset, and start on a cache line. Very many ask for huge pages.
class AlignedArray {
 public:
  AlignedArray() = default;
  explicit AlignedArray(std::size_t size);

  double* data() const { return data_.get(); }

 private:
  struct Release {
    void operator()(double* array) const;
  };
  std::unique_ptr<double, Release> data_;
};

}  // namespace gsom
