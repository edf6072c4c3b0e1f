#include "commands/study_job.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <new>

#include "base/words.hpp"
#include "flags/view_flags.hpp"
#include "io/maps/writing/write_map.hpp"
#include "jobs/write_report.hpp"

namespace gsom::cli {

// The program is about to end, and freeing a large map piece by piece would only hold that up.
StudyJob::~StudyJob() {
  static auto* const left_to_the_system = new (std::nothrow) std::optional<io::Map>;
  if (study.map && left_to_the_system != nullptr) *left_to_the_system = std::move(study.map);
}

void StudyJob::declare_inputs(Command& command) {
  data_flags_.declare(command);
  map_flags_.declare(command);
}

void StudyJob::declare_outputs(Command& command, bool with_history) {
  command.section("Output");
  command.option(
      "-o,--output", "FILE", wanted_.paths,
      ".geojson, .gpkg, .shp, .fgb or .csv; an .html page; an .svg, .png or .pdf figure; - is "
      "GeoJSON on standard output; repeatable");
  declare_views(command, wanted_.views, true);
  records_.declare(command, with_history);
  console.declare(command);
}

jobs::SignalFiles& StudyJob::begin() {
  map_flags_.take_points_from(data_flags_.tables());
  map_flags_.check();
  request_ = data_flags_.request(map_flags_);
  wanted_.views.group = request_.group;
  return request_;
}

jobs::SignalFiles& StudyJob::begin_curve(const std::string& column) {
  curve_column_ = column;
  request_ = data_flags_.request(map_flags_, column);
  if (!map_flags_.areas().empty()) request_.tables.push_back(map_flags_.areas());
  if (request_.keys.empty() && !map_flags_.id().empty()) request_.keys = {map_flags_.id()};
  require_usage(request_.tables.size() == 1, "--positions takes one table, and no map.");
  return request_;
}

void StudyJob::begin_without_signal() {
  map_flags_.check();
  with_signal_ = false;
}

void StudyJob::load(int threads) {
  const bool curve = !curve_column_.empty();
  curve ? jobs::check_curve_formats(wanted_)
        : jobs::check_formats(wanted_, !map_flags_.areas().empty());
  const auto is_wanted = [](const auto& table) { return !table.second.path.empty(); };
  const auto has_path = [](const auto& text) { return !text.second.empty(); };
  require_usage(!wanted_.paths.empty() || records_.any() || std::ranges::any_of(texts_, has_path) ||
                    std::ranges::any_of(wanted_.tables, is_wanted),
                "Say where the result goes, as in -o filtered.geojson or -o filtered.csv.");
  threads_ = threads;
  std::vector<std::string> inputs = map_flags_.inputs();
  for (std::string& file : request_.files()) inputs.push_back(std::move(file));
  outputs_ = std::make_unique<io::Outputs>(inputs);
  for (const std::string& path : wanted_.paths) outputs_->plan(path);
  for (const auto& [name, output] : wanted_.tables) {
    if (!output.path.empty()) outputs_->plan(output.path);
  }
  for (const auto& [name, path] : texts_) {
    if (!path.empty()) outputs_->plan(path);
  }
  records_.plan(*outputs_);
  console.print_after(notes, [&] {
    if (curve) {
      positions = jobs::load_curve(curve_column_, request_, study.data, notes);
      return;
    }
    const jobs::AreasRequest areas = map_flags_.request(threads);
    with_signal_ ? jobs::load_study(areas, request_, study, notes)
                 : jobs::load_graph(areas, study, notes);
    jobs::check_outputs(wanted_, study);
  });
}

runs::Run StudyJob::compute(const std::function<runs::Run(Notices&)>& model) {
  const Wording wording = Wording::of_command(study.data.ids);
  try {
    Notices notices;
    runs::Run run = model(notices);
    wording.add(notices, notes);
    return run;
  } catch (const CellError& error) {
    throw InputError(wording.say(study::placed(error, study.data)));
  } catch (const InputError& error) {
    throw InputError(wording.say(error));
  }
}

Exit StudyJob::finish(runs::Run& run) {
  const bool curve = !curve_column_.empty();
  if (study.map && run.record.contains("mask")) {
    io::withhold_attributes(*study.map,
                            run.record["mask"]["columns_left_out"].get<std::vector<std::string>>());
  }
  const auto rows = std::ranges::find_if(
      run.tables, [](const auto& named) { return named.first == runs::rows_table; });
  curve ? jobs::write_curve(*outputs_, wanted_, study.data, positions, run, threads_, notes)
        : jobs::write_results(*outputs_, wanted_, study, run.table,
                              rows == run.tables.end() ? run.table : rows->second, threads_, notes);
  for (const auto& [name, table] : run.tables)
    jobs::write_table(*outputs_, wanted_, study, run.table, name, table, threads_, notes);
  for (const auto& [name, path] : texts_) {
    if (!path.empty()) outputs_->write(path, run.record.at(name).get<std::string>());
  }
  if (!curve) jobs::record_linking(run.record, study);
  records_.write(*outputs_, run.record, run.table.history, notes);
  outputs_->commit();
  console.print(notes);

  using words::counted;
  const Graph& graph = study.graph();
  const std::vector<std::string>& periods = study.data.periods;
  console.say(curve ? fmt::format("Curve: {} along {}.", counted(positions.numbers.size(), "value"),
                                  words::shown(positions.name))
                    : fmt::format("Graph: {}, {}, {}.", counted(graph.nodes(), "area"),
                                  counted(graph.edges().size(), "edge"),
                                  counted(graph.components(), "component")));
  if (!periods.empty()) {
    console.say(fmt::format("Periods: {}, from {} to {}.", periods.size(), periods.front(),
                            periods.back()));
  }
  for (const std::string& line : run.summary) console.say(line);
  return run.converged ? Exit::done : Exit::not_converged;
}

}  // namespace gsom::cli
