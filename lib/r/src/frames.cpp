// From data frames to a study, which R holds as an external pointer.
#include "study/frames.hpp"

#include "bindings.hpp"
#include "model/model_settings.hpp"

namespace gsom::r {
namespace {

/// From what the package's column_for_library() returns.
study::Column column_from(SEXP given) {
  if (Rf_isReal(given)) return study::Column::of_numbers("", vector_from<double>(given));
  const cpp11::list parts(given);
  return study::Column::of_labels("", vector_from<int>(parts["codes"]),
                                  vector_from<std::string>(parts["labels"]),
                                  cpp11::as_cpp<bool>(parts["ordered"]));
}

/// From what the package's frame_for_library() returns.
study::Frame frame_from(const cpp11::list& given) {
  const auto read = [convert = cpp11::function(given["read"])](int position) {
    const cpp11::sexp column = convert(position + 1);
    return column_from(column);
  };
  return {cpp11::as_cpp<std::string>(given["name"]), cpp11::as_cpp<int>(given["rows"]),
          vector_from<std::string>(given["columns"]), read};
}

study::Frames frames_from(const cpp11::list& request) {
  study::Frames frames;
  frames.areas = frame_from(request["areas"]);
  frames.is_map = cpp11::as_cpp<bool>(request["is_map"]);
  if (!Rf_isNull(request["row_names"])) {
    frames.row_labels = column_from(request["row_names"]);
    frames.row_labels->name = "row.names";
  }
  for (SEXP table : cpp11::list(request["tables"])) frames.tables.push_back(frame_from(table));
  frames.id = cpp11::as_cpp<std::string>(request["id"]);
  frames.upper = vector_from<std::string>(request["upper"]);
  const auto old_ids = vector_from<std::string>(request["old_ids"]);
  const auto new_ids = vector_from<std::string>(request["new_ids"]);
  for (std::size_t i = 0; i < old_ids.size(); ++i)
    frames.renames.emplace_back(old_ids[i], new_ids.at(i));
  const cpp11::list lists(request["lists"]);
  const auto names = vector_from<std::string>(lists.attr("names"));
  for (R_xlen_t i = 0; i < lists.size(); ++i)
    frames.lists.emplace_back(names.at(i), vector_from<std::string>(lists[i]));
  if (!Rf_isNull(request["standard"])) frames.standard = frame_from(request["standard"]);
  if (!Rf_isNull(request["crosswalk"])) frames.crosswalk = frame_from(request["crosswalk"]);
  frames.by_stratum =
      !Rf_isNull(request["by_stratum"]) && cpp11::as_cpp<bool>(request["by_stratum"]);
  return frames;
}

/// From 1, with NA for none.
std::vector<int> counted_from_one(std::vector<int> positions) {
  for (int& position : positions) position = position < 0 ? NA_INTEGER : position + 1;
  return positions;
}

}  // namespace

const study::Study& study_from(SEXP pointer) {
  return *cpp11::external_pointer<study::Study>(pointer);
}

Record read_frames(const cpp11::list& request, Notices& notices) {
  Settings settings(request["settings"]);
  auto wanted = settings.take_all<study::Request>();
  std::optional<LossKind> loss;
  settings.take("loss", loss);
  settings.take("hides_counts", wanted.hides_counts);
  wanted.listed_periods = vector_from<std::string>(request["periods"]);

  // Only here are the ids known by which the areas are to be called.
  study::FrameStudy made;
  study::Study& study = made.study;
  Wording wording = study::package_wording(Wording::Style::r, true);
  wording.area = Wording::of_command(study.ids).area;
  const auto worded = [&](const Notice& notice) {
    return Notice{notice.code, wording.say(notice), "", notice.areas, notice.severity};
  };
  try {
    study::read_frames(frames_from(request), std::move(wanted), loss, made, notices);
  } catch (const NoticeError<>& error) {
    std::ranges::transform(notices, notices.begin(), worded);
    refuse(worded(error.notice));
  }
  std::ranges::transform(notices, notices.begin(), worded);

  const auto titles = vector_from<std::string>(request["covariate_titles"]);
  for (std::size_t i = 0; i < titles.size(); ++i) {
    if (!titles[i].empty()) study.covariates.at(i).name = titles[i];
  }
  Record read;
  read.add("ids", study.ids)
      .add("periods", study.periods)
      .add("value_name", study.name)
      .add("id_name", made.id_name)
      .add("area_of_row", counted_from_one(made.area_of_row))
      .add("period_of_row", counted_from_one(made.period_of_row));
  const cpp11::external_pointer<study::Study> held(new study::Study(std::move(study)));
  return read.add("pointer", static_cast<SEXP>(held));
}

}  // namespace gsom::r
