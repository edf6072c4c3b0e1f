// A result keeps its table as plain Python values, so that it can be pickled and drawn later.

#include "bindings.hpp"
#include "model/model_settings.hpp"
#include "runs/table_members.hpp"

namespace gsom::python {
namespace {

using runs::IsList;
using runs::IsRecord;
using runs::IsWithin;
using runs::members;

template <class T>
nb::object packed(T& value) {
  if constexpr (std::is_same_v<T, Model>) {
    nb::dict set;
    for (const auto [name, setting] : dict_of_settings(value))
      if (!setting.is_none()) set[name] = setting;
    return set;
  } else if constexpr (IsWithin<T>) {
    if (!value) return nb::none();
    auto& table = const_cast<ResultTable&>(*value);
    return nb::make_tuple(packed(table), table.ids, table.periods, describe(table.columns),
                          describe(table.working));
  } else if constexpr (IsRecord<T>) {
    return std::apply([](auto&... each) { return nb::make_tuple(packed(each)...); },
                      members(value));
  } else if constexpr (IsList<T>) {
    nb::list items;
    for (auto& item : value) items.append(packed(item));
    return items;
  } else {
    return nb::cast(value);
  }
}

/// The reverse of describe(), but for the columns' types, which no view reads.
std::vector<ResultColumn> columns_from(nb::handle described) {
  std::vector<ResultColumn> columns;
  for (const nb::handle given : described) {
    ResultColumn& column = columns.emplace_back();
    column.name = nb::cast<std::string>(given[0]);
    column.unit = nb::cast<std::string>(given[2]);
    column.label = nb::cast<std::string>(given[3]);
    column.numbers = copy_of(nb::cast<Flat<double>>(given[4]));
    column.levels = nb::cast<std::vector<std::string>>(given[5]);
  }
  return columns;
}

template <class T>
void unpack(nb::handle given, T& value) {
  if constexpr (std::is_same_v<T, Model>) {
    value = settings_from<Model>(nb::cast<nb::dict>(given));
  } else if constexpr (IsWithin<T>) {
    if (given.is_none()) return;
    const auto table = std::make_shared<ResultTable>();
    unpack(nb::object(given[0]), *table);
    unpack(nb::object(given[1]), table->ids);
    unpack(nb::object(given[2]), table->periods);
    table->columns = columns_from(nb::object(given[3]));
    table->working = columns_from(nb::object(given[4]));
    value = table;
  } else if constexpr (IsRecord<T>) {
    std::size_t at = 0;
    // A result that an earlier release pickled lacks the last members.
    const auto next = [&](auto& member) {
      if (at < nb::len(given)) unpack(nb::object(given[at++]), member);
    };
    std::apply([&](auto&... each) { (next(each), ...); }, members(value));
  } else if constexpr (IsList<T>) {
    for (const nb::handle item : given) unpack(item, value.emplace_back());
  } else {
    value = nb::cast<T>(given);
  }
}

}  // namespace

nb::object background_of(const ResultTable& table) {
  // Packing only reads, but shares its list of members with unpacking.
  return packed(const_cast<ResultTable&>(table));
}

ResultTable table_from(nb::handle kept) {
  ResultTable table;
  unpack(kept.attr("background"), table);
  unpack(kept.attr("id_labels"), table.ids);
  unpack(kept.attr("period_labels"), table.periods);
  table.columns = columns_from(kept.attr("columns"));
  table.working = columns_from(kept.attr("working"));
  return table;
}

}  // namespace gsom::python
