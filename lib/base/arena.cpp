#include "base/arena.hpp"

#include <sys/mman.h>

#include <memory>

namespace gsom {

Arena::Arena([[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{2} << 20;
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

}  // namespace gsom
