// From arrays or data frames to a study, which Python holds as a capsule.
#include <nanobind/stl/pair.h>

#include "bindings.hpp"
#include "model/model_settings.hpp"
#include "study/frames.hpp"
#include "study/signal/standard_errors.hpp"

namespace gsom::python {
namespace {

using Texts = std::vector<std::string>;

nb::capsule capsule_of_study(study::Study study) {
  auto held = std::make_unique<study::Study>(std::move(study));
  return {held.release(), [](void* data) noexcept { delete static_cast<study::Study*>(data); }};
}

/// `covariates` has arrays of numbers and lists of categories. With no `ids`, areas are numbered.
nb::capsule study_of_arrays(int areas, const Texts& ids, const Texts& periods,
                            const nb::dict& columns, const nb::dict& covariates,
                            const Texts& groups) {
  const auto column = [&](const char* name) {
    return columns.contains(name) ? copy_of(nb::cast<Flat<double>>(columns[name]))
                                  : std::vector<double>();
  };
  study::Study study;
  study.ids = ids.empty() ? study::numbered_ids(areas) : ids;
  study.periods = periods;
  study.groups = groups;
  study.signal = {std::max(static_cast<int>(periods.size()), 1),
                  column("y"),
                  column("upper"),
                  column("population"),
                  column("expected"),
                  column("weight")};
  if (columns.contains("standard_error")) {
    try {
      study::set_standard_errors(study.signal, column("standard_error"));
    } catch (const InputError& error) {
      throw InputError(study::package_wording(Wording::Style::python, false).say(error));
    }
  }
  for (const auto [name, values] : covariates) {
    Covariate& covariate = study.covariates.emplace_back();
    covariate.name = nb::cast<std::string>(name);
    if (nb::isinstance<nb::list>(values)) {
      covariate.categories = nb::cast<Texts>(values);
    } else {
      covariate.numbers = copy_of(nb::cast<Flat<double>>(values));
    }
  }
  return capsule_of_study(std::move(study));
}

/// From what the package's column_for_library() returns.
study::Column column_from(nb::handle given) {
  if (!nb::isinstance<nb::tuple>(given))
    return study::Column::of_numbers("", copy_of(nb::cast<Flat<double>>(given)));
  return study::Column::of_labels("", copy_of(nb::cast<Flat<int>>(given[0])),
                                  nb::cast<Texts>(given[1]), nb::cast<bool>(given[2]));
}

/// From the package's `Frame`, which must outlive the result.
study::Frame frame_from(nb::handle given) {
  return {nb::cast<std::string>(given.attr("name")), nb::cast<int>(given.attr("rows")),
          nb::cast<Texts>(given.attr("columns")),
          [given](int position) { return column_from(given.attr("read")(position)); }};
}

study::Frames frames_from(const nb::dict& given) {
  study::Frames frames;
  frames.areas = frame_from(nb::object(given["areas"]));
  frames.row_labels = column_from(nb::object(given["index"]));
  take(given, "index_name", frames.row_labels->name);
  for (const nb::handle table : given["tables"]) frames.tables.push_back(frame_from(table));
  take(given, "id", frames.id);
  take(given, "rename", frames.renames);
  take(given, "upper", frames.upper);
  take(given, "lists", frames.lists);
  take(given, "by_stratum", frames.by_stratum);
  if (given.contains("standard")) frames.standard = frame_from(nb::object(given["standard"]));
  if (given.contains("crosswalk")) frames.crosswalk = frame_from(nb::object(given["crosswalk"]));
  return frames;
}

/// Returns the members of the package's `Read`, and the notices.
nb::tuple study_of_frames(const nb::dict& given, const nb::dict& settings) {
  study::FrameStudy made;
  study::Study& study = made.study;
  Wording wording = study::package_wording(Wording::Style::python, true);
  wording.area = Wording::of_command(study.ids).area;
  Notices notices;
  try {
    auto request = settings_from<study::Request>(settings);
    take(given, "periods", request.listed_periods);
    request.hides_counts = settings.contains("mask");
    std::optional<LossKind> loss;
    if (settings.contains("loss")) loss = loss_named(nb::cast<std::string>(settings["loss"]));
    study::read_frames(frames_from(given), std::move(request), loss, made, notices);
  } catch (const InputError& error) {
    throw InputError(wording.say(error));
  }
  const nb::list said = say(notices, wording);
  const Texts ids = study.ids, periods = study.periods;
  const std::string name = study.name;
  // Messages go by the index, but a model must see the ids that the command would give it.
  if (made.id_name.empty() && nb::cast<bool>(given["is_numbered"]))
    study.ids = study::numbered_ids(static_cast<int>(ids.size()));
  return nb::make_tuple(nb::make_tuple(capsule_of_study(std::move(study)), ids, periods, name,
                                       made.id_name, to_numpy(std::move(made.area_of_row)),
                                       to_numpy(std::move(made.period_of_row))),
                        said);
}

/// For each of the data's settings, "flag", "text" or "texts".
nb::dict kinds_of_data_settings(bool for_estimate) {
  nb::dict kinds;
  study::Request request;
  each_setting(request, [&]<class Member>(const Setting& entry, const Member&) {
    kinds[entry.name] = std::is_same_v<Member, bool>    ? "flag"
                        : std::is_same_v<Member, Texts> ? "texts"
                                                        : "text";
  });
  if (for_estimate) return kinds;
  const auto leave_out = [&](const Setting& entry, const auto&) { nb::del(kinds[entry.name]); };
  each_estimate_setting(request, leave_out);
  each_rate_setting(request, leave_out);
  return kinds;
}

}  // namespace

study::Study& study_from(nb::handle capsule) {
  return *static_cast<study::Study*>(nb::cast<nb::capsule>(capsule).data());
}

void bind_study(nb::module_& module) {
  module.def("study_of_arrays", study_of_arrays);
  module.def("study_of_frames", study_of_frames);
  module.def("add_empty_areas", [](nb::handle capsule, const Texts& ids) {
    study::add_empty_areas(study_from(capsule), ids);
  });
  module.def("data_settings", kinds_of_data_settings);
}

}  // namespace gsom::python
