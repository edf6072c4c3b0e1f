#include <fmt/core.h>

#include <array>
#include <cmath>
#include <random>

#include "io/graphs/matrix_entries.hpp"
#include "io/text/json_text.hpp"
#include "support/catch.hpp"

using namespace gsom;

namespace {

/// By rows.
std::vector<double> matrix_in(const std::string& text) {
  const auto matrix = io::parse_matrix_market("%%MatrixMarket matrix " + text, "m.mtx");
  std::vector<double> values(static_cast<std::size_t>(matrix.rows) * matrix.columns);
  for (const auto [row, column, value] : matrix.entries)
    values[row * matrix.columns + column] += value;
  return values;
}

}  // namespace

TEST_CASE("Matrix Market layouts") {
  using Values = std::vector<double>;
  CHECK(matrix_in("array real general\n2 3\n1\n2\n3\n4\n5\n6\n") == Values{1, 3, 5, 2, 4, 6});
  CHECK(matrix_in("array integer symmetric\n2 2\n1\n2\n3") == Values{1, 2, 2, 3});
  CHECK(matrix_in("array real skew-symmetric\n3 3\n1\n2\n3") ==
        Values{0, -1, -2, 1, 0, -3, 2, 3, 0});
  CHECK(matrix_in("Coordinate Pattern Symmetric\r\n% a\r\n\r\n2 2 2\r\n2 1\r\n2 2") ==
        Values{0, 1, 1, 1});
  CHECK(matrix_in("coordinate real general\n1 2 3\n1 2 +.5\n1 2 2E0\n1 1 1e-999") ==
        Values{0, 2.5});
}

TEST_CASE("Matrix Market faults are named with their line") {
  const std::string real = "coordinate real general\n";
  CHECK_THROWS_WITH(matrix_in("coordinate complex general\n"), says("line 1: 'complex'"));
  CHECK_THROWS_WITH(matrix_in(real + "2 2 1\n1 1 nan\n"), says("line 3: 'nan'"));
  CHECK_THROWS_WITH(matrix_in(real + "2 2 1\n1 1 1e999\n"), says("line 3: '1e999'"));
  CHECK_THROWS_WITH(matrix_in(real + "2 2 1\n1 1 1,5\n"), says("line 3: '1,5'"));
  CHECK_THROWS_WITH(matrix_in(real + "2 2 1\n0 1 1\n"), says("line 3: the row"));
  CHECK_THROWS_WITH(matrix_in(real + "2 2 2\n1 1 1\n"), says("ends after 1 of its 2"));
  CHECK_THROWS_WITH(matrix_in(real + "2 2 1\n1 1 1\n2 2 1\n"), says("line 4"));
  CHECK_THROWS_WITH(matrix_in(real + "9999999999 2 0\n"), says("line 2"));
  CHECK_THROWS_WITH(matrix_in("array real general\n99999 99999\n"), says("limit"));
  CHECK_THROWS_WITH(matrix_in("coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n"),
                    says("triangle"));
}

TEST_CASE("Coordinates read back exactly, or to nine decimals") {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> degrees(-180, 180);
  int wrong = 0;
  for (int trial = 0; trial < 20000; ++trial) {
    const double value =
        std::stod(fmt::format("{:.{}f}", degrees(random) / (1 + trial % 1000), trial % 18));
    const auto read_back = [&](bool rounded) {
      std::array<char, io::coordinate_bytes> text{};
      return std::stod(std::string(text.data(), io::put_coordinate(text.data(), value, rounded)));
    };
    wrong += read_back(false) != value || std::abs(read_back(true) - value) > 5.001e-10;
  }
  CHECK(wrong == 0);
}
