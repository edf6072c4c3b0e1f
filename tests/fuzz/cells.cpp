// One cell as a number, a date, an age band and an id.

#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "study/cells/age_bands.hpp"
#include "study/cells/cell_values.hpp"
#include "study/cells/ids.hpp"
#include "study/periods/dates.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace gsom::study;
  const std::string text(data, data + size);
  for (const DecimalMark mark : {DecimalMark::point, DecimalMark::comma}) {
    const auto cell = parse_cell_value(text, mark, {});
    if (cell && (std::isinf(cell->value) || cell->upper < cell->value)) std::abort();
  }
  for (const DateOrder order : {DateOrder::dmy, DateOrder::mdy, DateOrder::ymd}) {
    const auto time = parse_date(text, order);
    if (time && time->day > 0 && parse_date(iso_label(*time, true), order) != time) std::abort();
  }
  const std::vector<std::string> labels{text.substr(0, size / 2), text.substr(size / 2), "99"};
  for (const auto& band : read_age_bands(labels, size % 2 == 0)) {
    if (band && !(0 <= band->low && band->low < band->high && band->high <= AgeBand::no_end))
      std::abort();
  }
  parse_suppressed_code(text);
  if (!loose_id(text).empty() && IdIndex({&text, 1}).find(text).position != 0) std::abort();
  return 0;
}
