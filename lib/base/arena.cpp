#include "base/arena.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <cstdlib>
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

void prefer_huge_pages([[maybe_unused]] void* array, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(huge_page, huge_page, array, bytes) == nullptr) return;
  madvise(array, bytes / huge_page * huge_page, MADV_HUGEPAGE);
#endif
}

void prefer_huge_heap() {
#ifdef __GLIBC__
  constexpr int kept = 192 << 20, largest_in_heap = 16 << 20;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    // These limits count even pages that are never touched.
    if (rlimit limit{}; getrlimit(resource, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY) return;
  }
  mallopt(M_MMAP_THRESHOLD, largest_in_heap);
  mallopt(M_TOP_PAD, kept);
  char* const start = static_cast<char*>(sbrk(0));
  void* volatile grows_the_heap = std::malloc(largest_in_heap / 2);
  std::free(grows_the_heap);
  prefer_huge_pages(start, static_cast<char*>(sbrk(0)) - start);
#endif
}

AlignedArray::AlignedArray(std::size_t size)
    : data_(static_cast<double*>(::operator new(size * sizeof(double), cache_line))) {
  prefer_huge_pages(data(), size * sizeof(double));
}

void AlignedArray::Release::operator()(double* array) const {
  ::operator delete(array, cache_line);
}

}  // namespace gsom
