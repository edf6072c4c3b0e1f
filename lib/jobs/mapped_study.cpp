#include "jobs/mapped_study.hpp"

#include "base/fail.hpp"
#include "graph/doubtful_links.hpp"
#include "graph/findings.hpp"
#include "graph/space_linking.hpp"
#include "io/graphs/graph_files.hpp"
#include "io/maps/map.hpp"
#include "io/maps/reading/points.hpp"
#include "jobs/sources/join_to_graph.hpp"
#include "study/join/compound_ids.hpp"
#include "study/join/join_to_layer.hpp"

namespace gsom::jobs {
namespace {

io::LinkWeights link_weights(const AreasRequest& areas) {
  return areas.linking.weights == EdgeWeights::file ? io::LinkWeights::read
                                                    : io::LinkWeights::ignore;
}

io::Map& read_areas(const AreasRequest& areas, MappedStudy& study, Notes& notes) {
  io::Map& map = study.map.emplace(io::read_map(areas.map, areas.reading, notes));
  if (areas.id.empty()) return map;
  in_command_words({}, notes,
                   [&](Notices& notices) { study::identify_areas_by(map, areas.id, notices); });
  return map;
}

void take_graph(io::NamedGraph named, const DroppedAreas& dropped, MappedStudy& study,
                Notes& notes) {
  study.data.ids = std::move(named.ids);
  study.id_name = std::move(named.id_name);
  study.dropped = dropped;
  const Graph kept = dropped.among_kept(named.graph);
  study.neighbours.graph = dropped.on_whole_map(kept);
  Notices findings;
  note_islands(kept, findings);
  Wording::of_command(dropped.kept_ids()).add(findings, notes);
}

DenseMatrix kept_points(const io::Map& map, const DroppedAreas& dropped) {
  const DenseMatrix all = io::points_in_space(map);
  DenseMatrix kept(std::ssize(dropped.kept_ids()), all.cols());
  for (int row = 0; row < kept.rows(); ++row) kept.row(row) = all.row(dropped.area_of_kept(row));
  return kept;
}

/// Call once the map's ids are settled, for a join can merge features into one area.
void link_areas(const AreasRequest& areas, const DroppedAreas& dropped, io::Map& map,
                MappedStudy& study, Notes& notes) {
  io::merge_shapes(map);
  study.data.ids = map.ids;
  study.id_name = map.id_name;
  study.dropped = dropped;
  const Graph listed =
      areas.graph.empty()
          ? Graph()
          : dropped.among_kept(io::read_graph_on_map(areas.graph, areas.reading.encoding, map,
                                                     notes, link_weights(areas)));
  const Wording wording = Wording::of_command(dropped.kept_ids());
  Notices findings;
  try {
    std::optional<Shapes> in_degrees;
    if (const auto shapes = io::measurable_shapes(map); shapes.get() != &map.shapes)
      in_degrees = *shapes;
    study.neighbours =
        dropped.link_kept(in_degrees ? *in_degrees : map.shapes, [&](const Shapes& shapes) {
          Contiguity found;
          if (areas.reading.coordinates.size() > 2) {
            found.graph = link_in_space(kept_points(map, dropped), areas.linking, findings);
            return found;
          }
          if (areas.graph.empty())
            return link_shapes(shapes, areas.linking, io::to_degrees(map), findings);
          found.graph = weigh_links(listed, shapes, areas.linking, io::to_degrees(map), findings);
          note_islands(found.graph, findings);
          return found;
        });
  } catch (const NoticeError<>& error) {
    fail("{}: {}", map.source, wording.say(error.notice));
  }
  wording.add(findings, notes);
}

void read_kept_signal(const std::vector<std::string>& ids, const DroppedAreas& dropped,
                      const study::Request& signal, MappedStudy& study, Notes& notes) {
  dropped.leave_out_rows(study.data.sources);
  study.data.ids = ids;
  in_command_words(ids, notes,
                   [&](Notices& notices) { study::read_signal(study.data, signal, notices); });
  dropped.blank(study.data.signal);
}

void note_links_through_gaps(const io::Map& map, const MappedStudy& study, Notes& notes) {
  Notices findings;
  note_scattered_areas(map.shapes, study.graph(), study::areas_with_data(study.data), findings);
  Wording::of_command(study.data.ids).add(findings, notes);
}

}  // namespace

void load_graph(const AreasRequest& areas, MappedStudy& study, Notes& notes) {
  study.weights = areas.linking.weights;
  if (areas.map.empty()) {
    io::NamedGraph named =
        io::read_graph(areas.graph, areas.reading.encoding, notes, {}, link_weights(areas));
    const DroppedAreas dropped(areas.drop, named.ids);
    take_graph(std::move(named), dropped, study, notes);
    return;
  }
  io::Map& map = read_areas(areas, study, notes);
  for (std::size_t i = 0; i < map.where_applied.size(); ++i) {
    if (!map.where_applied[i]) study::fail_for_condition({&map.attributes}, areas.reading.where[i]);
  }
  link_areas(areas, DroppedAreas(areas.drop, map.ids), map, study, notes);
}

void load_study(const AreasRequest& areas, SignalFiles& signal, MappedStudy& study, Notes& notes) {
  read_side_tables(signal, notes);
  study.weights = areas.linking.weights;
  if (areas.map.empty()) {
    study.data.sources = read_sources(signal, nullptr, notes);
    io::NamedGraph named;
    in_command_words({}, notes, [&](Notices& notices) {
      named = join_to_graph(study.data.sources, areas.graph, link_weights(areas), signal, notes,
                            notices);
    });
    const DroppedAreas dropped(areas.drop, named.ids);
    read_kept_signal(named.ids, dropped, signal, study, notes);
    take_graph(std::move(named), dropped, study, notes);
    return;
  }
  io::Map& map = read_areas(areas, study, notes);
  study.data.sources = read_sources(signal, &map, notes);
  in_command_words({}, notes, [&](Notices& notices) {
    study::join_to_layer(study.data.sources, map, signal, notices);
  });
  const DroppedAreas dropped(areas.drop, map.ids);
  read_kept_signal(map.ids, dropped, signal, study, notes);
  link_areas(areas, dropped, map, study, notes);
  if (areas.graph.empty() && !areas.linking.by_distance())
    note_links_through_gaps(map, study, notes);
}

}  // namespace gsom::jobs
