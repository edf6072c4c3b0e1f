#include <array>
#include <cmath>
#include <string>

#include "bindings.hpp"
#include "model/model_settings.hpp"
#include "study/frames.hpp"

namespace gsom::python {

namespace {

/// As json.loads() would give it from the report, in which a number that is not finite is null.
nb::object python_value_of(const runs::Record& record) {
  if (record.is_object()) {
    nb::dict members;
    for (const auto& member : record.items())
      members[member.key().c_str()] = python_value_of(member.value());
    return members;
  }
  if (record.is_array()) {
    nb::list items;
    for (const runs::Record& item : record) items.append(python_value_of(item));
    return items;
  }
  if (record.is_string()) return nb::cast(record.get<std::string>());
  if (record.is_boolean()) return nb::cast(record.get<bool>());
  if (record.is_number_integer()) return nb::cast(record.get<std::int64_t>());
  const bool finite = record.is_number() && std::isfinite(record.get<double>());
  return finite ? nb::cast(record.get<double>()) : nb::none();
}

nb::list describe_history(const std::vector<Iteration>& steps) {
  nb::list history;
  for (const Iteration& step : steps)
    history.append(nb::make_tuple(step.number, step.stage, step.objective, step.gap, step.seconds));
  return history;
}

}  // namespace

Wording wording_with(nb::handle names, bool has_tables) {
  Wording wording = study::package_wording(Wording::Style::python, has_tables);
  if (!names.is_none()) {
    wording.area = [names](int area) {
      return nb::cast<std::string>(names.attr("name_area")(area));
    };
  }
  return wording;
}

nb::list say(const Notices& notices, const Wording& wording) {
  nb::list said;
  for (const Notice& notice : notices) {
    said.append(nb::make_tuple(notice.code, notice.severity == Notice::Severity::warning,
                               wording.say(notice)));
  }
  return said;
}

nb::list describe(const std::vector<ResultColumn>& columns) {
  constexpr std::array type_names{"real", "integer", "boolean", "text"};
  nb::list described;
  for (const ResultColumn& column : columns) {
    nb::list levels;
    for (const std::string& level : column.levels) levels.append(level);
    described.append(nb::make_tuple(column.name, type_names.at(static_cast<int>(column.type)),
                                    column.unit, column.label, to_numpy(column.numbers), levels));
  }
  return described;
}

nb::tuple describe(const runs::Run& run) {
  nb::dict further;
  for (const auto& [name, table] : run.tables)
    further[name.c_str()] = nb::make_tuple(table.ids, table.periods, describe(table.columns));
  const ResultTable& table = run.table;
  return nb::make_tuple(describe(table.columns), describe(table.working), background_of(table),
                        run.summary, python_value_of(run.record),
                        dict_of_settings(table.facts.model), describe_history(table.history),
                        further);
}

nb::dict describe(const Summary& summary) {
  nb::dict fields;
  fields["status"] = name_of(summary.status);
  fields["converged"] = summary.status == Status::converged;
  fields["objective"] = summary.objective;
  fields["gap"] = summary.gap;
  fields["certificate"] = summary.certificate;
  fields["iterations"] = summary.iterations;
  fields["seconds"] = summary.seconds;
  fields["linear_solver"] = summary.linear_solver;
  fields["history"] = describe_history(summary.history);
  return fields;
}

bool SignalWatch::interrupted() {
  using std::chrono::steady_clock;
  // Taking the GIL from a busy thread costs 5 ms, so it is not done at every call.
  if (!raised_ && steady_clock::now() >= next_check_) {
    const nb::gil_scoped_acquire locked;
    if (PyErr_CheckSignals() != 0) raised_ = std::make_exception_ptr(nb::python_error());
    next_check_ = steady_clock::now() + std::chrono::milliseconds(100);
  }
  return raised_ != nullptr;
}

void SignalWatch::rethrow() const {
  if (raised_) std::rethrow_exception(raised_);
}

}  // namespace gsom::python
