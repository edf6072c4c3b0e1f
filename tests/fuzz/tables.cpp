// From a text file's bytes to a signal on three areas, under the rules that the first two bytes
// pick.
//
// Sources: lib/io/tables/delimited/delimited.cpp lib/io/tables/layout/layout.cpp
// Sources: lib/study/periods/compound_periods.cpp

#include <bitset>
#include <cstdint>
#include <cstdlib>

#include "io/tables/layout/records.hpp"
#include "io/text/decode.hpp"
#include "study/join/compound_ids.hpp"
#include "study/join/key_columns.hpp"
#include "study/join/match_rows.hpp"
#include "study/periods/periods.hpp"
#include "study/study.hpp"
#include "study/table/columns.hpp"

namespace {

using namespace gsom;
using namespace gsom::io;
using namespace gsom::study;

/// The columns y, p, t, w and s are the values, the population, the time, its week and a stratum.
Request request_for(Table& table, std::bitset<16> rules) {
  Request request;
  const auto has = [&](const char* name) { return find_table_column(table, name, {}) != nullptr; };
  request.value = "y";
  if (has("p")) request.population = "p";
  if (has("t")) request.time = has("w") ? "t+w" : "t";
  if (const auto parts = parts_of_compound(table, request.time, {}); !parts.empty())
    table.columns.push_back(compound_periods(table, parts, request.time));
  if (!has("y") && request.time.empty() && table.columns.size() > 3) {
    request.first_time_column = table.columns[2].name;
    request.last_time_column = table.columns.back().name;
    request.time_columns = request.first_time_column + ".." + request.last_time_column;
  }
  if (has("p") && has("s")) request.strata = {"s"};
  request.counts = rules[0] || !request.strata.empty();
  request.cumulative = rules[1] && request.has_periods();
  request.absent = static_cast<Absent>(rules[2]);
  request.repeats = static_cast<Repeats>(rules[3] + 2 * rules[4]);
  if (rules[5] && request.has_periods())
    request.period = static_cast<TimeUnit>(rules[6] + 2 * rules[8]);
  request.format.confidential = rules[9];
  return request;
}

void read_table_as_signal(std::bitset<16> rules, const std::string& bytes) {
  Notes notes;
  TableOptions format;
  format.wanted = {"y"};
  Study study;
  std::vector<Source>& sources = study.sources;
  Source& source = sources.emplace_back();
  source.table = table_from_records(
      split_delimited(decode_table_text(bytes, "", "t", notes), "t", format), format, notes);
  for (const Column& column : source.table.columns) {
    if (column.cells.size() != source.table.rows()) std::abort();
  }
  const Request request = request_for(source.table, rules);
  Notices notices;
  source.rows = rows_meeting(source.table, {}, format, notices);

  const Column names{"id", {"a", "b County", "01"}}, numbers{"n", {"1", "2", "3"}};
  const Column codes{"code", {"3399001", "3399102", "3399203"}};
  const std::vector<IdCandidate> candidates{{names, false}, {numbers, false}, {codes, false}};
  if (rules[10]) source.key = "k+l";
  add_compound_key(source, candidates, format, notices);
  const auto keys = possible_keys(source, requested_columns(sources, request), format);
  const auto choice = choose_key(source, keys, candidates, request);
  if (!choice) fail_for_key(source, keys, candidates, request, "map");
  match_rows(source, *choice, {0, 1, 2}, names.cells, request.format.confidential, notices);
  study.ids = names.cells;
  read_signal(study, request, notices);
  const Signal& signal = study.signal;
  if (signal.value.size() != names.cells.size() * signal.periods) std::abort();
  for (const std::size_t size : {signal.population.size(), signal.expected.size()}) {
    if (size != 0 && size != names.cells.size() && size != signal.value.size()) std::abort();
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size < 2) return 0;
  try {
    read_table_as_signal(data[0] + 256 * data[1], std::string(data + 2, data + size));
  } catch (const gsom::InputError&) {  // A refusal is a right answer.
  }
  return 0;
}
