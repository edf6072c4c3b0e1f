#include <fmt/core.h>

#include <random>

#include "base/words.hpp"
#include "gsom/error.hpp"

#include "study/cells/cell_values.hpp"
#include "study/cells/ids.hpp"
#include "study/cells/numbers.hpp"
#include "study/periods/periods.hpp"
#include "study/table/conditions.hpp"
#include "support/catch.hpp"

using namespace gsom;
using namespace gsom::study;

namespace {

Period only_period(const std::string& spelling, const std::string& column = "") {
  return read_periods({&spelling, 1}, {"t", column}).at(spelling);
}

std::string first_day_of(const Period& period) {
  return period.span ? iso_label(time_of_day_number(period.span->start), false) : "";
}

}  // namespace

TEST_CASE("case and accents fold in every script") {
  CHECK(words::folded("Rumiñahui") == "ruminahui");
  CHECK(words::folded("Meji\u0301a") == words::folded("MEJÍA"));
  CHECK(words::folded("Łódź") == "lodz");
  CHECK(words::folded("Gießen") == words::folded("GIESSEN"));
  CHECK(words::folded("ΘΕΣΣΑΛΟΝΊΚΗΣ") == words::folded("Θεσσαλονικης"));
  CHECK(words::folded("Αχαΐα") == words::folded("ΑΧΑΙΑ"));
  CHECK(words::folded("ОРЁЛ") == words::folded("Орел"));
  CHECK(words::folded("КИЇВ") == words::folded("Київ"));
  CHECK(words::folded("Омск") != words::folded("Томск"));
  CHECK(words::folded("น่าน") != words::folded("นาน"));
  CHECK(words::folded(" St.-Jean  (Ost) ") == "st jean ost");
}

TEST_CASE("a loose name keeps its signs") {
  CHECK(loose_name("New-Cases") == loose_name("new_cases"));
  CHECK(loose_name("Cases - total") == loose_name("cases total"));
  CHECK(loose_name("age 0–4") == loose_name("AGE 0-4"));
  CHECK(loose_name("≥ 65") == loose_name(">=65"));
  const std::vector<std::string> names{"HIV",   "HIV+", "HIV-", "-HIV",
                                       "HIV %", "HIV!", "<HIV", ">HIV"};
  for (const std::string& one : names) {
    for (const std::string& other : names)
      CHECK((loose_name(one) == loose_name(other)) == (one == other));
  }
  CHECK(loose_value("0.5") != loose_value("0-5"));
  CHECK(loose_value("5%") != loose_value("5"));
  CHECK(loose_value("017.0") == loose_value("17"));
}

TEST_CASE("ids lose only what a spreadsheet changes") {
  for (const char* id : {"01001020100", "1001020100.0", "1400000US01001020100", "1.0010201E9"})
    CHECK(loose_id(id) == "1001020100");
  CHECK(has_lost_digits("1.00102E+09"));
  const std::vector<std::string> ids{"1", "01", "Αθήνα"};
  const IdIndex index(ids);
  CHECK(index.find("01").position == 1);
  CHECK(index.find("001").position == IdIndex::several);
  CHECK(index.find("ΑΘΗΝΑ").position == 2);
}

TEST_CASE("numbers read back under either decimal mark") {
  std::mt19937 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const unsigned millions = random() % 999 + 1, thousands = random() % 1000,
                   ones = random() % 1000;
    const double number = 1e6 * millions + 1e3 * thousands + ones + 0.25;
    CHECK(parse_spelled_number(fmt::format("{},{:03},{:03}.25", millions, thousands, ones),
                               DecimalMark::point) == number);
    CHECK(parse_spelled_number(fmt::format("{}.{:03}.{:03},25", millions, thousands, ones),
                               DecimalMark::comma) == number);
  }
  for (const char* text : {"", "-", "1,23,4", "1 2", "inf", "nan", "1e999", "0x10"})
    CHECK(!spells_number(text));
}

TEST_CASE("cells are numbers, missing or ranges") {
  const auto read = [](const char* text) {
    return parse_cell_value(text, DecimalMark::point, {}).value_or(CellValue{-1, -1});
  };
  CHECK(read("0").value == 0);
  CHECK(!read("n/a").known());
  CHECK(read("<5").upper == 4);
  CHECK(read("1 to 9").value == 1);
  CHECK(read("9-1").value == -1);
}

TEST_CASE("days read back in every form") {
  for (int day = 4000; day < 30000; day += 97) {
    const CalendarTime time = time_of_day_number(day);
    CHECK(day_number(time) == day);
    CHECK(parse_date(iso_label(time, true), DateOrder::mdy) == time);
    CHECK(parse_date(fmt::format("{}/{}/{}", time.day, time.month, time.year), DateOrder::dmy) ==
          time);
    CHECK(parse_epoch_time(std::to_string(86'400'000LL * day)) == time);
  }
  CHECK(!parse_date("2021-02-29", DateOrder::ymd));
  CHECK(!parse_epoch_time("2020030417"));
}

TEST_CASE("weeks fall where their calendars put them") {
  CHECK(first_day_of(only_period("2020-W53")) == "2020-12-28");
  CHECK(first_day_of(only_period("2021-W01")) == "2021-01-04");
  CHECK(first_day_of(only_period("202101", "mmwr_week")) == "2021-01-03");
  CHECK(first_day_of(only_period("201453")) == "2014-12-28");
  CHECK(first_day_of(only_period("202003", "week")) == "2020-01-13");
  CHECK(first_day_of(only_period("202003")) == "2020-03-01");
  CHECK(first_day_of(only_period("Q3 2020")) == "2020-07-01");
  CHECK(first_day_of(only_period("2019/20")).empty());
  CHECK(first_day_of(only_period("Dec 28 - Jan 3, 2021")) == "2020-12-28");
  CHECK(period_holding(day_number({2021, 1, 3}), TimeUnit::week).label == "2020-12-28");
}

TEST_CASE("a condition splits at its first comparison") {
  const auto first = [](const char* text) { return readings_of_condition(text).at(0); };
  CHECK(first("a!=b").comparison == Comparison::unequal);
  CHECK(first("a >= 5").value == "5");
  CHECK(first("a=<5").comparison == Comparison::equal);
  CHECK(first("a=<5").value == "<5");
  CHECK(readings_of_condition("=5").empty());
}
