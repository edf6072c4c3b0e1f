#include "io/files/write_in_batches.hpp"

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <string>

#include "io/files/outputs.hpp"
#include "support/catch.hpp"

namespace gsom::io {

TEST_CASE("Batches reach the file in order, and a failure in one leaves no file") {
  constexpr int batch_size = 3;
  const std::size_t count = GENERATE(0, 1, 192, 193, 1000);
  const int threads = GENERATE(1, 3);
  const std::string path =
      std::filesystem::temp_directory_path() / ("gsom_batches_" + std::to_string(getpid()));
  const auto write = [&](std::size_t failing) {
    Outputs outputs({});
    const auto append = [&](std::string& text, std::size_t item, int worker) {
      if (item == failing || worker >= batch_workers(count, batch_size, threads))
        throw std::range_error("failed");
      text += std::to_string(item) + ",";
    };
    write_in_batches(outputs.open(path), count, batch_size, threads, append);
    outputs.commit();
  };
  if (count > 0) CHECK_THROWS_AS(write(count - 1), std::range_error);
  CHECK(!std::filesystem::exists(path));

  write(count);
  std::string written, expected;
  std::getline(std::ifstream(path), written);
  for (std::size_t item = 0; item < count; ++item) expected += std::to_string(item) + ",";
  CHECK(written == expected);
  CHECK(std::filesystem::remove(path));
}

}  // namespace gsom::io
