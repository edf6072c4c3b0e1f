#include "bindings.hpp"
#include "gsom/version.hpp"

// gsom::InputError is a std::invalid_argument, which nanobind raises as ValueError.
NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param)
  module.attr("version") = gsom::version();
  gsom::python::bind_graphs(module);
  gsom::python::bind_study(module);
  gsom::python::bind_runs(module);
  gsom::python::bind_clusters(module);
  gsom::python::bind_forecast(module);
  gsom::python::bind_spectral(module);
  gsom::python::bind_solve(module);
  gsom::python::bind_views(module);
}
