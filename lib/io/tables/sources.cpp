#include "io/tables/sources.hpp"

#include <algorithm>
#include <filesystem>

#include "io/tables/columns.hpp"

namespace gsom::io {

std::optional<std::string> name_within(const std::string& file, const std::string& name) {
  for (const std::string& prefix : {file, std::filesystem::path(file).filename().string()}) {
    if (name.starts_with(prefix + ":")) return name.substr(prefix.size() + 1);
  }
  return std::nullopt;
}

std::vector<const Table*> tables_of(const std::vector<Source>& sources) {
  std::vector<const Table*> tables;
  tables.reserve(sources.size());
  for (const Source& source : sources) tables.push_back(&source.table);
  return tables;
}

std::vector<SourceColumn> find_source_columns(std::vector<Source>& sources, const std::string& name,
                                              const TableOptions& format) {
  std::vector<SourceColumn> found;
  if (name.empty()) return found;
  for (Source& source : sources) {
    const auto within = name_within(source.table.source, name);
    const Column* column = find_table_column(source.table, within.value_or(name), format);
    if (column == nullptr) continue;
    if (within) return {{&source, column}};
    found.push_back({&source, column});
  }
  const auto is_exact = [&](const SourceColumn& one) { return one.column->name == name; };
  if (found.size() > 1 && found.back().source->is_layer) {
    if (is_exact(found.back()) && std::ranges::count_if(found, is_exact) == 1)
      return {found.back()};
    found.pop_back();
  }
  return found;
}

std::vector<SourceColumn> source_columns(std::vector<Source>& sources, const std::string& name,
                                         const std::string& flag, const TableOptions& format) {
  std::vector<SourceColumn> found = find_source_columns(sources, name, format);
  if (found.empty() && !name.empty()) fail_for_column(tables_of(sources), name, flag);
  return found;
}

}  // namespace gsom::io
