#include <algorithm>
#include <cmath>
#include <random>
#include <set>

#include "support/catch.hpp"
#include "view/theme/scale.hpp"
#include "view/theme/text.hpp"
#include "view/theme/titles.hpp"

using namespace gsom;
using namespace gsom::view;

TEST_CASE("scales rise and cover their values, whatever the level and spread") {
  std::mt19937 random(7);
  for (int trial = 0; trial < 400; ++trial) {
    const double spread = std::pow(10, static_cast<int>(random() % 25) - 12);
    const double level = spread * std::array{0.0, -3.0, 1e5}[random() % 3];
    std::vector<double> values(2 + random() % 60);
    for (double& value : values) {
      const double draw = std::lognormal_distribution(0.0, 2.0)(random);
      value = level + spread * (trial % 2 == 0 ? draw : std::floor(draw));
    }
    const auto [least, most] = std::ranges::minmax(values);
    if (least == most) continue;
    for (const ColourScale& scale : {sequential_scale(values, {}), diverging_scale(values, 0)}) {
      CAPTURE(trial, scale.labels);
      REQUIRE(scale.edges.size() == scale.colours.size() + 1);
      CHECK(std::ranges::adjacent_find(scale.edges, std::greater_equal{}) == scale.edges.end());
      CHECK(std::ranges::adjacent_find(scale.labels) == scale.labels.end());
      const double rounding = scale.slack + 1e-8 * std::max(most, -least);
      CHECK(scale.edges.front() <= least + rounding);
      CHECK(scale.edges.back() >= most - rounding);
    }
    const ColourScale scale = sequential_scale(values, {});
    CHECK(scale.colour_of(least) != scale.colour_of(most));
  }
}

TEST_CASE("the solver's last digits do not change a colour") {
  const std::vector<double> whole{0, 1, 1, 1, 2, 2, 2, 3, 5};
  const ColourScale scale = sequential_scale(whole, whole);
  for (const double value : whole)
    CHECK(scale.colour_of(value - 1e-9) == scale.colour_of(value + 1e-9));
  const std::vector<double> flat{3, 3 + 1e-12, NAN};
  CHECK(sequential_scale(flat, flat).colours.size() == 1);
}

TEST_CASE("a scale around a baseline keeps both sides out of the baseline's class") {
  const double baseline = GENERATE(0.0, 3.0, 237.4);
  const std::vector<double> sides =
      GENERATE(std::vector{-1.0}, std::vector{1.0}, std::vector{-1.0, 1.0});
  const int count = GENERATE(1, 2, 200);
  std::vector<double> values(50, baseline);
  for (const double side : sides) {
    for (int i = 1; i <= count; ++i) values.push_back(baseline + side * 0.01 * i * i);
  }
  const ColourScale scale = scale_around(baseline, values, values);
  REQUIRE(scale.edges.size() == scale.colours.size() + 1);
  CHECK(scale.colours.size() <= 9);
  CHECK(std::ranges::adjacent_find(scale.edges, std::greater_equal{}) == scale.edges.end());
  for (const double value : values)
    CHECK((scale.colour_of(value) == scale.colour_of(baseline)) == (value == baseline));
}

TEST_CASE("numbers and names are fit to print") {
  CHECK(number_text(1234567.8) == "1,234,568");
  CHECK(number_text(-0.012345) == "−0.0123");
  CHECK(number_text(999.96) == "1,000");
  CHECK(markup_escaped("Doña <b>\x01\xFF") == "Doña &#60;b&#62; \uFFFD");
}

TEST_CASE("a long tail is split, so that no top class spans a factor of ten") {
  std::mt19937 random(GENERATE(1, 2, 3, 4, 5));
  std::vector<double> rates(200);
  for (double& rate : rates) rate = std::lognormal_distribution(3.0, 0.8)(random);
  rates[0] = 1500;
  rates[1] = 200;
  const ColourScale scale = sequential_scale(rates, {});
  CHECK(scale.colours.size() <= 9);
  CHECK(scale.edges.back() / scale.edges[scale.edges.size() - 2] < 4);
  CHECK(scale.colour_of(200) != scale.colour_of(1500));
}

TEST_CASE("a ratio and its inverse are equally far from the pale middle") {
  const double spread = GENERATE(1.0, 1.3, 2.5, 8.0, 100.0);
  const ColourScale scale = ratio_scale(std::vector{1 / spread, spread, 0.0, std::nan("")});
  REQUIRE(scale.colours.size() == 9);
  CHECK(scale.colour_of(1) == "#f7f7f7");
  for (int i = 1; i <= 4; ++i) CHECK(std::abs(scale.edges[i] * scale.edges[9 - i] - 1) < 0.02);
  CHECK(scale.colour_of(0) == scale.colours.front());
}

TEST_CASE("breaks give different colours, and open classes only where values can lie") {
  const Ramp ramp = GENERATE(Ramp::warm, Ramp::cool, Ramp::blue_red, Ramp::chance);
  std::vector<double> breaks{0};
  for (std::size_t count = 1; count <= 12; breaks.push_back(0.5 * static_cast<double>(count++))) {
    const ColourScale scale = scale_with_breaks(breaks, ramp, {0, 1});
    CHECK(std::set(scale.colours.begin(), scale.colours.end()).size() == count);
    CHECK(scale_with_breaks(breaks, ramp, {}).colours.size() == count + 1);
    for (std::size_t i = 0; i < count; ++i) CHECK(scale.colour_of(breaks[i]) == scale.colours[i]);
  }
  CHECK(probability_scale().labels.back() == "1");
}

TEST_CASE("headings and dates read as words") {
  const std::vector<std::pair<std::string, std::string>> headings{
      {"CASERATE_", "Case rate"},
      {"hiv_cases_2019", "HIV cases 2019"},
      {"totalDeaths", "Total deaths"},
      {"New.cases", "New cases"},
      {"PM2.5", "PM2.5"},
      {"TB_RATE", "TB rate"},
      {"pH", "pH"},
      {"PCTAGE65P", "PCTAGE65P"},
      {"HbA1c", "HbA1c"},
      {"NIÑOS", "NIÑOS"},
      {"Deaths in ICU_2", "Deaths in ICU_2"},
      {"__", "__"}};
  for (const auto& [heading, words] : headings) CHECK(heading_in_words(heading) == words);
  CHECK(date_in_words("2020-08-01") == "1 August 2020");
  CHECK(date_in_words("2020-08") == "August 2020");
  for (const char* label : {"2011-12", "2020-53", "2020-W07", "8/1/20"})
    CHECK(date_in_words(label) == label);
}
