#include "base/parallel.hpp"

#include <pthread.h>

#include <vector>

#include "support/catch.hpp"

namespace gsom {
namespace {

#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
TEST_CASE("a loop runs on its caller where the system allows no more threads") {
  pthread_attr_t usual, impossible;
  REQUIRE(pthread_getattr_default_np(&usual) == 0);
  pthread_attr_init(&impossible);
  pthread_attr_setstacksize(&impossible, std::size_t{1} << 60);
  REQUIRE(pthread_setattr_default_np(&impossible) == 0);
  std::vector<int> workers(100, -1);
  CHECK_NOTHROW(parallel_for(100, 4, [&](int index, int worker) { workers[index] = worker; }));
  pthread_setattr_default_np(&usual);
  pthread_attr_destroy(&usual);
  pthread_attr_destroy(&impossible);
  CHECK(workers == std::vector<int>(100, 0));
}
#endif

}  // namespace
}  // namespace gsom
