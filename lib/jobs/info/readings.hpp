#pragma once

#include <string>
#include <vector>

#include "jobs/info/file_contents.hpp"
#include "jobs/sources/signal_files.hpp"

namespace gsom::jobs {

/// One way to read the files, and how it fared on their tables.
struct Reading {
  SignalFiles request;
  std::vector<const FilePart*> tables;  ///< Those of the request.
  std::string subject{};                ///< What it takes for the values, for people.
  std::vector<std::string> remarks{};   ///< What else it assumes, as sentences.
  const FilePart* renames = nullptr;    ///< The table of the request's `rename`.
  double doubt = 0;                     ///< Lower is likelier.

  // Set by try_reading().
  bool works = false;
  bool looks_cumulative = false;
  bool same_everywhere =
      false;          ///< In each period all areas have one value, as a nation's total is.
  double joined = 0;  ///< The share of the areas, or of the table's ids if that is less.
  double rows_a_value = 0;
  int periods = 1;
  std::vector<std::string> warnings{};  ///< Their codes.

  /// Its doubt, with what the trial showed.
  double score() const;
};

/// Runs a reading as far as the signal, on copies of the tables. `id` is that of --id.
void try_reading(Reading& reading, const FilePart& map, const std::string& id);

}  // namespace gsom::jobs
