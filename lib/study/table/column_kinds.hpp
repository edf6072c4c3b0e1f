#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

#include "study/table/table.hpp"

/// What a column's name and cells suggest that it holds.
namespace gsom::study {

/// Whether the name holds one of `signs`, in which a space stands for the start or end of a word.
/// Words are also parted by digits and by capitals, as in Total2018Pop.
bool has_sign(const std::string& name, std::initializer_list<std::string_view> signs);

/// Such as id, GEOID, cod_mun or FIPS.
bool sounds_like_id(const std::string& name);
/// Such as county, district or area.
bool sounds_like_place(const std::string& name);
/// Such as cases, deaths or positives.
bool sounds_like_count(const std::string& name);
/// Such as cases, n or case_count, which say how many cases there are and nothing else of them.
bool names_number_of_cases(const std::string& name);

/// What a column of ids tells apart, if its name is such as case_id, or patient_id or plain id.
enum class RowId { none, of_case, of_person };
RowId row_id_named(const std::string& name);

/// Such as pop, Total_2018Pop or Einwohner.
bool sounds_like_population(const std::string& name);
/// Such as rate, percent or a percent sign.
bool sounds_like_rate(const std::string& name);
/// Any of the last three, or a rank, an age or the like: numbers that name nothing.
bool sounds_like_measure(const std::string& name);
/// Such as age, AgeGroup or faixa etária.
bool sounds_like_age(const std::string& name);

/// Such as sex or gender.
bool sounds_like_sex(const std::string& name);

/// Such as age group or sex.
bool sounds_like_stratum(const std::string& name);

/// Whether `column` has fractions, as measurements do.
bool holds_fractions(const Column& column);
/// Whether most of its first cells that are not blank are numbers.
bool holds_numbers(const Column& column);
/// Whether it holds whole numbers that are not much more than the number of them.
bool holds_small_numbers(const Column& column);

/// Whether it is exactly 1, 2, 3 … or 0, 1, 2 …
bool counts_its_rows(const Column& column);
/// A column that some program added to number the rows.
bool is_row_counter(const Column& column);

}  // namespace gsom::study
