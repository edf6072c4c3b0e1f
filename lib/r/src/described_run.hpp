#pragma once

#include <functional>

#include "bindings.hpp"
#include "runs/run.hpp"

namespace gsom::r {

using RunModel = std::function<runs::Run(const Graph&, const study::Study&)>;

/// Calls the model on the request's study, or else on one made of its vectors. The reply is what
/// the package's new_result() takes.
Record describe_run(const cpp11::list& request, const RunModel& model);

}  // namespace gsom::r
