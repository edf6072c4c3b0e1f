// A result keeps its table as plain Python values, so that it can be pickled and drawn later.

#include "bindings.hpp"
#include "model/model_settings.hpp"
#include "runs/table_members.hpp"

namespace gsom::python {
namespace {

using runs::IsList;
using runs::IsRecord;
using runs::members;

template <class T>
nb::object packed(T& value) {
  if constexpr (std::is_same_v<T, Model>) {
    nb::dict set;
    for (const auto [name, setting] : dict_of_settings(value))
      if (!setting.is_none()) set[name] = setting;
    return set;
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

template <class T>
void unpack(nb::handle given, T& value) {
  if constexpr (std::is_same_v<T, Model>) {
    value = settings_from<Model>(nb::cast<nb::dict>(given));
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

/// The reverse of describe(), but for the columns' types, which no view reads.
std::vector<ResultColumn> columns_from(nb::handle described) {
  std::vector<ResultColumn> columns;
  for (const nb::handle given : described) {
    ResultColumn& column = columns.emplace_back();
    column.name = nb::cast<std::string>(given.attr("name"));
    column.unit = nb::cast<std::string>(given.attr("unit"));
    column.label = nb::cast<std::string>(given.attr("label"));
    column.numbers = copy_of(nb::cast<Flat<double>>(given.attr("numbers")));
    unpack(given.attr("levels"), column.levels);
  }
  return columns;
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
