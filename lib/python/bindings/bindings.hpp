#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <chrono>
#include <exception>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "base/notice.hpp"
#include "base/settings.hpp"
#include "gsom/contiguity.hpp"
#include "gsom/graph.hpp"
#include "gsom/options.hpp"
#include "runs/run.hpp"

/// gsom._core: functions on flat arrays and dicts. The package in ../gsom makes them pleasant.
namespace gsom::python {

namespace nb = nanobind;

template <class T>
using Flat = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
template <class T>
using Pairs = nb::ndarray<const T, nb::shape<-1, 2>, nb::c_contig, nb::device::cpu>;

/// A copy, since another thread may change the array once the GIL is released.
template <class T>
std::vector<T> copy_of(const Flat<T>& values) {
  return {values.data(), values.data() + values.size()};
}

template <class T>
nb::object to_numpy(std::vector<T> values) {
  auto held = std::make_unique<std::vector<T>>(std::move(values));
  const nb::capsule owner(held.get(),
                          [](void* data) noexcept { delete static_cast<std::vector<T>*>(data); });
  std::vector<T>& owned = *held.release();
  return nb::cast(nb::ndarray<nb::numpy, T, nb::ndim<1>>(owned.data(), {owned.size()}, owner));
}

/// Leaves `target` at its default unless `settings` has `name`.
template <class T>
void take(const nb::dict& settings, const char* name, T& target) {
  if (settings.contains(name)) target = nb::cast<T>(settings[name]);
}

/// From a gsom.Graph, which keeps the result for the next call.
Graph graph_from(nb::handle graph);
/// Each of the last three arrays says which item of the next level up an item belongs to.
Shapes shapes_from(int areas, const Pairs<double>& points, const Flat<std::int64_t>& ring_of_point,
                   const Flat<std::int64_t>& polygon_of_ring,
                   const Flat<std::int64_t>& area_of_polygon);
/// From the capsule that study_of_arrays or study_of_frames made.
study::Study& study_from(nb::handle capsule);

/// A struct with a table of settings, filled from the keyword arguments that it knows.
template <class Owner>
Owner settings_from(const nb::dict& settings) {
  Owner owner;
  each_setting(owner, [&]<class Member>(const Setting& entry, Member& member) {
    using Value = SettingType<Member>;
    if (!settings.contains(entry.name)) return;
    if constexpr (std::is_enum_v<Value>) {
      Value value{};
      choose(value, nb::cast<std::string>(settings[entry.name]));
      member = value;
    } else {
      member = nb::cast<Value>(settings[entry.name]);
    }
  });
  return owner;
}

/// The reverse, with None for a setting that is unset.
template <class Owner>
nb::dict dict_of_settings(Owner owner) {
  nb::dict settings;
  each_setting(owner, [&]<class Member>(const Setting& entry, const Member& member) {
    const std::optional<SettingType<Member>>& value = member;
    if constexpr (std::is_enum_v<SettingType<Member>>) {
      settings[entry.name] = value ? nb::cast(name_of(*value)) : nb::none();
    } else {
      settings[entry.name] = value;
    }
  });
  return settings;
}

/// Python's wording. `names` has the method name_area(area), or is None. With `has_tables`, the
/// caller could have used the settings for tables.
Wording wording_with(nb::handle names, bool has_tables = false);
/// Each notice as (code, whether it is a warning, text).
nb::list say(const Notices& notices, const Wording& wording);
/// Returns work(), and rewords an InputError that it throws.
template <class Work>
auto naming_errors(nb::handle names, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError(wording_with(names).say(error));
  }
}

/// Returns (work(study, notices), the notices), and rewords an InputError, with the place of a
/// cell.
template <class Work>
nb::tuple on_study(nb::handle capsule, nb::handle names, const Work& work) {
  const study::Study& study = study_from(capsule);
  const Wording wording = wording_with(names, !study.sources.empty());
  try {
    Notices notices;
    const nb::object result = work(study, notices);
    return nb::make_tuple(result, say(notices, wording));
  } catch (const CellError& error) {
    throw InputError(wording.say(study::placed(error, study)));
  } catch (const InputError& error) {
    throw InputError(wording.say(error));
  }
}

/// The members of the package's `Run`.
nb::tuple describe(const runs::Run& run);
nb::dict describe(const Summary& summary);
/// Each of a table's columns as (name, type, unit, label, numbers, levels).
nb::list describe(const std::vector<ResultColumn>& columns);

/// All of a table but its columns, ids and periods, as values that can be pickled.
nb::object background_of(const ResultTable& table);
/// The table again, from the package's `Kept`.
ResultTable table_from(nb::handle kept);

/// Answers Options::cancelled by running Python's signal handlers, as Ctrl-C needs.
class SignalWatch {
 public:
  /// Call without the GIL.
  bool interrupted();
  /// Throws what a handler raised, if any did.
  void rethrow() const;

 private:
  std::chrono::steady_clock::time_point next_check_ = std::chrono::steady_clock::now();
  std::exception_ptr raised_;
};

/// Returns work(options), run without the GIL and open to Ctrl-C.
template <class Work>
auto run_interruptibly(Options options, const Work& work) {
  SignalWatch watch;
  options.cancelled = [&watch] { return watch.interrupted(); };
  auto result = [&] {
    const nb::gil_scoped_release unlocked;
    return work(options);
  }();
  watch.rethrow();
  return result;
}

void bind_graphs(nb::module_& module);
void bind_study(nb::module_& module);
void bind_runs(nb::module_& module);
void bind_clusters(nb::module_& module);
void bind_forecast(nb::module_& module);
void bind_spectral(nb::module_& module);
void bind_solve(nb::module_& module);
void bind_views(nb::module_& module);

}  // namespace gsom::python
