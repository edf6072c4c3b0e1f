#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <vector>

#include "base/settings.hpp"
#include "gsom/graph.hpp"
#include "model/result_table.hpp"
#include "study/study.hpp"

namespace gsom::runs {

/// The one record of a run. The command writes it as its report, and Python and R hand it over as
/// their own dicts and lists. docs/outputs.md lists the keys.
using Record = nlohmann::ordered_json;

/// Holds `format_version`, `gsom_version` and `command`.
Record start_record(const std::string& command);
/// Sets `areas`, `edges`, `components`, `islands` and `degrees`; and `edge_weights` if there are
/// any.
void record_graph(Record& record, const Graph& graph, const std::vector<std::string>& ids);
/// Sets those, `join`, `periods` and `statuses`.
void record_study(Record& record, const Graph& graph, const study::Study& study,
                  const ResultTable& results);
/// Sets `solver`.
void record_solver(Record& record, const Options& options, const Summary& summary);
/// That in a line for a summary, such as "Solver gsom: converged after 12 iterations …".
std::string describe_solve(const Options& options, const Summary& summary);

/// A table of settings as a record, with null for one that is unset. One that does not
/// always apply is left out unless holds(its Applies).
template <class Owner, class Holds>
Record record_of_settings(Owner owner, const Holds& holds) {
  Record json;
  each_setting(owner, [&]<class Member>(const Setting& entry, const Member& member) {
    const bool applies = entry.applies == Applies::when_set
                             ? std::optional(member).has_value()
                             : entry.applies == Applies::always || holds(entry.applies);
    if (!applies) return;
    auto& field = json[entry.name];
    if (const std::optional<SettingType<Member>>& value = member) {
      if constexpr (std::is_enum_v<SettingType<Member>>) {
        field = name_of(*value);
      } else {
        field = *value;
      }
    }
  });
  return json;
}

}  // namespace gsom::runs
