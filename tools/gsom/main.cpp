#include <csignal>
#include <cstdio>
#include <exception>
#include <new>

#include "base/arena.hpp"
#include "base/notice.hpp"
#include "commands/commands.hpp"
#include "ranks.hpp"

namespace {

using gsom::cli::Exit;

void add_commands([[maybe_unused]] gsom::cli::Command& root) {
  // Maps.
  add_estimate(root);
  add_clusters(root);
  add_filter(root);
  add_forecast(root);
  add_spectral(root);
  add_info(root);

  // Graphs.
  add_graph(root);
  add_operator(root);

  // Other problems.
  add_solve(root);
  add_flow(root);
  add_image(root);
}

int report_failure(const std::string& message, Exit code) {
  std::fprintf(stderr, "gsom: error: %s\n", message.c_str());
  return static_cast<int>(code);
}

}  // namespace

int main(int argc, char** argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // A file-size limit then gives an error, as a full disk does.
  gsom::keep_freed_memory();
  gsom::cli::Ranks ranks;
  try {
    if (!ranks.lead(argc, argv)) return static_cast<int>(Exit::done);
    return static_cast<int>(gsom::cli::dispatch(argc, argv, add_commands));
  } catch (const gsom::UsageError& error) {
    return report_failure(error.what(), Exit::usage);
  } catch (const std::bad_alloc&) {
    return report_failure("Out of memory. Use a smaller input or a lower order.", Exit::bad_input);
  } catch (const std::exception& error) {
    return report_failure(gsom::Wording::of_command().say(error), Exit::bad_input);
  }
}
