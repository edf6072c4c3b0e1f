#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "flags/command.hpp"
#include "jobs/mapped_study.hpp"

namespace gsom::cli {

/// The positional AREAS, and the flags that say how to read the map and link its areas.
class MapFlags {
 public:
  void declare(Command& command);
  /// Throws UsageError for a bad value, or if there is neither AREAS nor --graph.
  void check() const;
  /// With --coordinates and no AREAS, the first of the data's tables is the map as well.
  void take_points_from(const std::vector<std::string>& tables);

  const std::string& areas() const { return areas_; }       ///< Empty if not given.
  const std::string& graph_file() const { return graph_; }  ///< Empty if not given.
  const std::string& id() const { return id_; }             ///< Empty if not given.
  const std::string& encoding() const { return options_.encoding; }
  const std::vector<std::string>& where() const { return where_; }
  /// The files that these flags read, for io::Outputs.
  std::vector<std::string> inputs() const;

  jobs::AreasRequest request(int threads) const;

 private:
  void check_links() const;

  std::string areas_;
  std::string graph_;
  std::string id_;
  std::string coordinates_;
  std::vector<std::string> where_;
  std::vector<std::string> drop_;
  io::MapOptions options_;
  std::optional<std::string> rule_;
  std::optional<double> snap_;
  Linking linking_;
};

}  // namespace gsom::cli
