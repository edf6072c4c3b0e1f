#pragma once

#include "flags/command.hpp"

/// Each of these adds one subcommand.
namespace gsom::cli {

void add_clusters(Command& root);
void add_estimate(Command& root);
void add_filter(Command& root);
void add_forecast(Command& root);
void add_info(Command& root);
void add_spectral(Command& root);

void add_graph(Command& root);
void add_operator(Command& root);

void add_solve(Command& root);
void add_flow(Command& root);
void add_image(Command& root);

}  // namespace gsom::cli
