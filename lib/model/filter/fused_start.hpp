#pragma once

#include <optional>

#include "model/filter/fitter.hpp"

namespace gsom {

/// For a β so large that the trend is constant on each component: that trend, with multipliers
/// that prove it. The Newton matrix is at its worst there, while a Laplacian solve is easy.
std::optional<Solution> fused_start(const Graph& graph, const Layout& layout, const Engine& engine,
                                    const Separable& loss, const Parameters& parameters);

}  // namespace gsom
