#include "bindings.hpp"

namespace gsom::python {
namespace {

nb::object flat_copy(const DenseMatrix& matrix) {
  return to_numpy(std::vector(matrix.data(), matrix.data() + matrix.size()));
}

/// From its spelling, or from a function of an array of λ, which must outlive the result.
Kernel kernel_from(nb::handle given) {
  if (nb::isinstance<nb::str>(given)) return Kernel::named(nb::cast<std::string>(given));
  return Kernel([given](const Vector& lambdas) -> Vector {
    const nb::gil_scoped_acquire locked;
    const auto gains = nb::cast<Flat<double>>(given(flat_copy(lambdas)));
    return Vector::Map(gains.data(), static_cast<Eigen::Index>(gains.size()));
  });
}

SpectralRequest request_from(const nb::dict& settings) {
  SpectralRequest request;
  for (const nb::handle kernel : settings["kernels"])
    request.kernels.push_back(kernel_from(kernel));
  if (settings.contains("laplacian"))
    request.options.laplacian = laplacian_named(nb::cast<std::string>(settings["laplacian"]));
  take(settings, "wavelets", request.wavelets);
  take(settings, "modes", request.modes);
  take(settings, "per", request.per);
  take(settings, "tolerance", request.options.tolerance);
  take(settings, "threads", request.options.threads);
  check_range("per", Range::positive, request.per);
  return request;
}

nb::tuple spectra_of_study(nb::handle given, nb::handle capsule, const nb::dict& settings,
                           nb::handle names) {
  return on_study(capsule, names, [&](const study::Study& study, Notices& notices) {
    const Graph graph = graph_from(given);
    SpectralRequest request = request_from(settings);
    SignalWatch watch;
    request.options.poll = [&watch] {
      if (watch.interrupted()) watch.rethrow();
    };
    return describe([&] {
      const nb::gil_scoped_release unlocked;
      return runs::run_spectra(graph, study, request, false, notices);
    }());
  });
}

}  // namespace

void bind_spectral(nb::module_& module) { module.def("spectral", spectra_of_study); }

}  // namespace gsom::python
