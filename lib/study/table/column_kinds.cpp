#include "study/table/column_kinds.hpp"

#include <algorithm>
#include <array>
#include <initializer_list>
#include <string_view>

#include "base/words.hpp"
#include "study/cells/cell_values.hpp"
#include "study/cells/ids.hpp"
#include "study/cells/numbers.hpp"

namespace gsom::study {
bool has_sign(const std::string& name, std::initializer_list<std::string_view> signs) {
  std::string parted;
  for (const char c : name) {
    if (c >= 'A' && c <= 'Z' && !parted.empty() && parted.back() >= 'a') parted += ' ';
    parted += words::is_digit(c) ? ' ' : c;
  }
  const std::string padded = " " + words::folded(parted) + " ";
  return std::ranges::any_of(signs, [&](auto sign) { return padded.find(sign) != padded.npos; });
}

bool sounds_like_id(const std::string& name) {
  static constexpr std::array<std::string_view, 12> signs{
      "id ", " id", "geoid", "key", "cod", "fips", "zcta", "zip", "tract", "node", " cve", "cd "};
  const std::string padded = " " + words::replaced(words::folded(name), "covid", "") + " ";
  return std::ranges::any_of(signs, [&](auto sign) { return padded.find(sign) != padded.npos; });
}

bool holds_fractions(const Column& column) {
  const std::size_t sample = std::min<std::size_t>(column.cells.size(), 100);
  const auto fractions =
      std::count_if(column.cells.begin(), column.cells.begin() + sample, [](auto& cell) {
        const std::size_t point = cell.find('.');
        return point != cell.npos && cell.size() - point > 4 && !has_lost_digits(cell) &&
               cell.find_first_not_of('0', point + 1) != cell.npos &&
               !words::all_digits(loose_id(cell)) && spells_number(cell);
      });
  return 2 * fractions > sample;
}

bool sounds_like_place(const std::string& name) {
  return has_sign(
      name,
      {" area ",   "county", "district", "distrit", "region",  "provinc", "municip",  " mun ",
       "commune",  "comun",  "canton",   "parish",  "parroq",  "kreis",   "gemeinde", "bezirk",
       "depart",   " zone ", " zona ",   " ward ",  " state ", " city ",  " town ",   "prefecture",
       " geo ",    " nuts ", " lsoa ",   " msoa ",  " ags ",   " ibge ",  "ubigeo",   " place ",
       "location", " unit ", "borough",  "neighbo", "bairro",  "barrio",  " site ",   "country"});
}

bool sounds_like_count(const std::string& name) {
  return has_sign(
      name, {" case",      "cases ", "death",   " count ", " counts ",  " cnt ",     " n ",
             " caso",      " cas ",  " casi ",  " fall",   "todesf",    "muert",     "falleci",
             "obito",      " deces", "confirm", "positiv", "admission", "hospitali", " events ",
             " observed ", " obs ",  " tests ", "births",  "anzahl",    " freq "});
}

bool names_number_of_cases(const std::string& name) {
  std::string rest = " " + words::folded(name) + " ";
  for (const char* word : {" number of ", " no of ", " numero de ", " nombre de ", " num ", " nb ",
                           " new ", " total ", " confirmed "})
    rest = words::replaced(rest, word, " ");
  std::erase(rest, ' ');
  static constexpr auto names = std::to_array<std::string_view>(
      {"cases",  "ncases", "numcases", "casecount", "count",      "counts",
       "cnt",    "n",      "freq",     "frequency", "casos",      "ncasos",
       "cas",    "casi",   "falle",    "anzahl",    "anzahlfall", "aantal",
       "deaths", "events", "cantidad", "quantidade"});
  return std::ranges::count(names, rest) > 0;
}

RowId row_id_named(const std::string& name) {
  const bool numbers = has_sign(name, {"id ", " id", " no ", " nr ", " num", " ref", " key "});
  if (numbers && has_sign(name, {" case ", " caseid ", " caso ", " fall ", " record ", " recordid ",
                                 " report ", " notific", " event ", " episode "}))
    return RowId::of_case;
  const std::string whole = words::folded(name);
  const bool person = numbers && has_sign(name, {" patient", " paciente", " person ", " subject "});
  return person || whole == "id" || whole == "uid" || whole == "uuid" ? RowId::of_person
                                                                      : RowId::none;
}

bool sounds_like_population(const std::string& name) {
  return has_sign(name, {" pop ", "popul", "totpop", "poptot", "popest", "poblaci", " pob ",
                         "popolaz", "einwohner", " ewz ", "bevolk", "habitant", "residents",
                         " people ", " persons ", "denominator", " at risk "});
}

bool sounds_like_rate(const std::string& name) {
  return name.find('%') != name.npos ||
         has_sign(name, {" rate ", " rates ", "percent", " pct ", " per ", " ratio ", " share ",
                         "proportion", "incidence", "prevalence", "inzidenz", " tasa ", " taxa ",
                         " taux "});
}

bool sounds_like_age(const std::string& name) {
  return has_sign(name, {" age ", " ages ", " agegr", " ageband", " agecat", " ageclass", "edad ",
                         " idade ", " etari", " alter ", " altersg", " altersk", " eta ",
                         "leeftijd", " alder ", " wiek ", "年齢"});
}

bool sounds_like_sex(const std::string& name) {
  return has_sign(name,
                  {" sex ", " sexo ", " sexe ", " gender ", " geschl", " genero ", " sesso "});
}

bool sounds_like_stratum(const std::string& name) {
  if (sounds_like_age(name)) return true;
  static constexpr std::array<std::string_view, 14> signs{
      " age",   " sex",    " gender", " race",   " ethnic", " edad",  " idade",
      " alter", " geschl", " faixa",  " genero", " eta ",   " sesso", " strat"};
  const std::string padded = " " + words::folded(name) + " ";
  return std::ranges::any_of(signs, [&](auto sign) { return padded.find(sign) != padded.npos; });
}

bool sounds_like_measure(const std::string& name) {
  return sounds_like_count(name) || sounds_like_population(name) || sounds_like_rate(name) ||
         has_sign(name,
                  {" rank",    " rang ", "position", "puesto",  " order ", " serial ", " seq ",
                   "sequence", " total", " sum ",    "cumul",   " cum ",   "acumul",   " running ",
                   " score ",  " age ",  " edad ",   " idade ", " alter ", " days ",   " beds ",
                   "quintile", "decile", " value ",  " amount "});
}

bool holds_numbers(const Column& column) {
  constexpr int sample = 100;
  int filled = 0, numbers = 0;
  for (const std::string& cell : column.cells) {
    if (means_missing(cell)) continue;
    numbers += spells_number(cell) ? 1 : 0;
    if (++filled == sample) break;
  }
  return 2 * numbers > filled;
}

bool holds_small_numbers(const Column& column) {
  const double small = 10.0 * static_cast<double>(column.cells.size()) + 20;
  if (!holds_numbers(column)) return false;
  const auto is_small = [&](const std::string& cell) {
    return parse_spelled_number(cell, DecimalMark::point).value_or(small) < small;
  };
  return 2 * std::ranges::count_if(column.cells, is_small) >= std::ssize(column.cells);
}

bool counts_its_rows(const Column& column) {
  if (column.cells.empty()) return false;
  int next = column.cells[0] == "0" ? 0 : 1;
  return std::ranges::all_of(column.cells,
                             [&](auto& cell) { return cell == std::to_string(next++); });
}

bool is_row_counter(const Column& column) {
  const std::string name = words::folded(column.name);
  if (name == "fid" || name == "ogc fid" || name == "oid" || name.starts_with("objectid"))
    return true;
  const bool unnamed = name.empty() || name.starts_with("column ") || name.starts_with("unnamed") ||
                       name == "index" || name == "x" || name == "no" || name == "row";
  return unnamed && counts_its_rows(column);
}

}  // namespace gsom::study
