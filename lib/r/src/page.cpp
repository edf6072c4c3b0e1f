// A result keeps its table as plain R values, so that it can be saved and drawn later.
#include "bindings.hpp"
#include "model/model_settings.hpp"
#include "runs/table_members.hpp"
#include "view/theme/titles.hpp"
#include "view/view.hpp"

namespace gsom::r {
namespace {

/// All that a view reads of a column.
auto kept_members(ResultColumn& it) {
  return std::tie(it.name, it.unit, it.label, it.numbers, it.levels);
}
auto kept_members(ResultTable& it) {
  return std::tuple_cat(std::tie(it.ids, it.periods, it.columns, it.working, it.path),
                        runs::members(it));
}
template <class T>
requires(!std::is_same_v<T, ResultTable>) auto kept_members(T& it) -> decltype(runs::members(it)) {
  return runs::members(it);
}

template <class T>
concept HasKeptMembers = requires(T record) {
  kept_members(record);
};
template <class T>
concept IsPlainList = std::is_same_v<T, std::vector<double>> ||
    std::is_same_v<T, std::vector<int>> || std::is_same_v<T, std::vector<std::string>>;
template <class T>
concept IsOptional = std::is_same_v<T, std::optional<typename T::value_type>>;

template <class T>
cpp11::sexp packed(T& value) {
  Record list;
  if constexpr (std::is_same_v<T, Model>) {
    add_settings(value, list);
  } else if constexpr (HasKeptMembers<T>) {
    std::apply([&](auto&... each) { (list.add("", packed(each)), ...); }, kept_members(value));
  } else if constexpr (runs::IsWithin<T>) {
    return value ? packed(const_cast<ResultTable&>(*value)) : cpp11::sexp(R_NilValue);
  } else if constexpr (IsOptional<T>) {
    return value ? packed(*value) : cpp11::sexp(R_NilValue);
  } else if constexpr (runs::IsList<T> && !IsPlainList<T>) {
    for (auto& item : value) list.add("", packed(item));
  } else if constexpr (std::is_same_v<T, std::string_view>) {
    return cpp11::as_sexp(std::string(value));
  } else {
    return cpp11::as_sexp(value);
  }
  return list.list();
}

template <class T>
void unpack(SEXP given, T& value) {
  if constexpr (std::is_same_v<T, Model>) {
    value = Settings(given).take_all<Model>();
  } else if constexpr (HasKeptMembers<T>) {
    const cpp11::list parts(given);
    R_xlen_t at = 0;
    const auto next = [&](auto& member) {
      if (at < parts.size()) unpack(parts[at++], member);
    };
    std::apply([&](auto&... each) { (next(each), ...); }, kept_members(value));
  } else if constexpr (runs::IsWithin<T>) {
    if (Rf_isNull(given)) return;
    const auto table = std::make_shared<ResultTable>();
    unpack(given, *table);
    value = table;
  } else if constexpr (IsOptional<T>) {
    if (!Rf_isNull(given)) unpack(given, value.emplace());
  } else if constexpr (runs::IsList<T> && !IsPlainList<T>) {
    for (SEXP item : cpp11::list(given)) unpack(item, value.emplace_back());
  } else if constexpr (std::is_same_v<T, std::string_view>) {
    value = CHAR(cpp11::strings(given).at(0));  // R keeps the text while the page is drawn.
  } else {
    value = cpp11::as_cpp<T>(given);
  }
}

}  // namespace

cpp11::sexp kept_table(const ResultTable& table) {
  // Packing only reads, but shares its list of members with unpacking.
  return packed(const_cast<ResultTable&>(table));
}

Record draw_page(const cpp11::list& request, Notices&) {
  ResultTable table;
  unpack(request["table"], table);
  view::Areas areas{std::make_shared<const Shapes>(shapes_from(request["shapes"])), table.ids};
  view::Result result{table};
  Notes notes;
  Settings settings(request["settings"]);
  settings.take("has_scale", areas.has_scale);
  settings.take("names", areas.names);
  settings.take("units", areas.units);
  settings.take("unit_name", areas.unit_name);
  settings.take("value_name", result.value_name);
  settings.take("title", result.presentation.title);
  settings.take("source", result.presentation.credit);
  settings.take("show", result.presentation.show);
  settings.take("legend", result.presentation.legend);
  settings.take("period", result.presentation.period);
  settings.take("notices", notes.notices);
  settings.take("warnings", notes.warnings);
  result.presentation.breaks = vector_from<double>(request["breaks"]);
  areas.unit_name = view::heading_in_words(areas.unit_name);
  return Record().add("html",
                      view::result_page(areas, graph_from(request["links"]), result, notes));
}

}  // namespace gsom::r
