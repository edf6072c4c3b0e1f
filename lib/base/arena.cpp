#include "base/arena.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <memory>
#include <new>

namespace gsom {
namespace {

[[maybe_unused]] constexpr std::size_t huge_page = std::size_t{2} << 20;
constexpr std::align_val_t cache_line{64};

}  // namespace

Arena::Arena([[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (bytes < 2 * huge_page) return;
  std::size_t room = bytes + 2 * huge_page;
  void* start = mmap(nullptr, room, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) return;
  block_ = start;
  size_ = room;
  madvise(block_, size_, MADV_HUGEPAGE);
  std::align(huge_page, bytes, start, room);
  pool_.emplace(start, room, std::pmr::new_delete_resource());
#endif
}

Arena::~Arena() {
  pool_.reset();
  if (block_ != nullptr) munmap(block_, size_);
}

void keep_freed_memory() {
#ifdef __GLIBC__
  constexpr int kept = 192 << 20, largest_in_heap = 16 << 20;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    // These limits count even pages that are never touched.
    if (rlimit limit{}; getrlimit(resource, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY) return;
  }
  mallopt(M_MMAP_THRESHOLD, largest_in_heap);
  mallopt(M_TOP_PAD, kept);
#endif
}

AlignedArray::AlignedArray(std::size_t size)
    : data_(static_cast<double*>(::operator new(size * sizeof(double), cache_line))) {
#ifdef MADV_HUGEPAGE
  // A virtual machine that hands its free memory back to the host takes five times as long to give
  // out a huge page as the same in small ones. Only a long job makes up for that.
  constexpr std::size_t worth_huge_pages = 32 * huge_page;
  void* start = data();
  std::size_t bytes = size * sizeof(double);
  if (bytes < worth_huge_pages) return;
  std::align(huge_page, huge_page, start, bytes);
  madvise(start, bytes / huge_page * huge_page, MADV_HUGEPAGE);
#endif
}

void AlignedArray::Release::operator()(double* array) const {
  ::operator delete(array, cache_line);
}

}  // namespace gsom
