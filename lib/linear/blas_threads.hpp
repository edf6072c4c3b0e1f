#pragma once

namespace gsom {

/// While one of these lives, OpenBLAS and CHOLMOD start no threads. Theirs would fight ours, and
/// would make results depend on the number of cores. The host program's settings come back after.
class SerialBlas {
 public:
  SerialBlas();
  SerialBlas(const SerialBlas&) = delete;
  SerialBlas& operator=(const SerialBlas&) = delete;
  ~SerialBlas();

 private:
  int openmp_levels_ = 0;
};

}  // namespace gsom
