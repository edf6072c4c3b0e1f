#pragma once

#include "jobs/write_views.hpp"

namespace gsom::jobs {

/// The study's map as views take it, with its names, larger units and insets. It points into the
/// study. Throws InputError for a column or a value that the files lack.
view::Areas areas_to_view(const ViewRequest& request, const MappedStudy& study);

/// Throws as areas_to_view() does, without its work on the shapes.
void check_view_columns(const ViewRequest& request, const MappedStudy& study);

}  // namespace gsom::jobs
