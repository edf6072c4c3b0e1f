#include "io/tables/json/json_tables.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>
#include <unordered_set>

#include "base/fail.hpp"
#include "io/tables/json/json_tree.hpp"
#include "io/tables/layout/records.hpp"
#include "io/text/json_words.hpp"

namespace gsom::io {
namespace {

using JsonKind = JsonTree::Kind;

/// A table that is filled cell by cell, in any order.
class GrowingTable {
 public:
  explicit GrowingTable(const std::string& source) {
    table_.source = source;
    table_.row_word = "record";
  }

  void set(int row, const std::string& name, const JsonTree::Node& value) {
    const auto [entry, is_new] = column_with_.try_emplace(name, table_.columns.size());
    if (is_new) table_.columns.push_back({name, {}});
    rows_ = std::max(rows_, row + 1);
    check_table_size(table_.source, rows_, std::ssize(table_.columns));
    Column& column = table_.columns[entry->second];
    if (column.cells.size() <= row) grow(column, row + 1);
    column.cells[row] = value.is_scalar() ? value.text : "[a list]";
    column.typed_cells[row] = value.kind == JsonKind::number;
  }
  void set_key(int row, const std::string& key) { set(row, "key", {JsonKind::text, 0, 0, key}); }

  Table finished() && {
    for (Column& column : table_.columns) grow(column, rows_);
    table_.row_numbers.resize(rows_);
    std::iota(table_.row_numbers.begin(), table_.row_numbers.end(), 1);
    return std::move(table_);
  }

 private:
  static void grow(Column& column, int rows) {
    column.cells.resize(rows);
    column.typed_cells.resize(rows);
  }

  Table table_;
  std::unordered_map<std::string, std::size_t> column_with_;
  int rows_ = 0;
};

class JsonTableFinder {
 public:
  JsonTableFinder(const JsonTree& tree, const std::string& source) : tree_(tree), source_(source) {}

  struct Found {
    std::string name;
    Table (JsonTableFinder::*read)(int) const;
    int node;
  };

  std::vector<Found> find() {
    const std::vector<int> texts = tree_.children(0);
    if (texts.size() == 1) {
      refuse_cubes(texts[0]);
      // Version 1 puts each cube under a name.
      if (tree_[texts[0]].kind == JsonKind::object) {
        for (const int member : tree_.children(texts[0])) refuse_cubes(member);
      }
      find_lists(texts[0], "");
      if (found_.empty()) find_objects(texts[0], "");
    }
    if (found_.empty()) find_lists(0, "");
    return std::move(found_);
  }

 private:
  bool all_are(const std::vector<int>& nodes, JsonKind kind) const {
    return !nodes.empty() &&
           std::ranges::all_of(nodes, [&](int node) { return tree_[node].kind == kind; });
  }
  bool holds_scalars(int node) const {
    return std::ranges::all_of(tree_.children(node),
                               [&](int child) { return tree_[child].is_scalar(); });
  }
  static std::string dotted(const std::string& path, const std::string& key) {
    return path.empty() ? key : path + "." + key;
  }

  void refuse_cubes(int root) const {
    if (tree_.member(root, "dimension") >= 0 && tree_.member(root, "value") >= 0 &&
        tree_[tree_.member(root, "dimension")].kind == JsonKind::object) {
      fail("{} is a JSON-stat cube, not a table. Download the same data as CSV.", source_);
    }
  }

  void find_lists(int node, const std::string& path) {
    const std::vector<int> children = tree_.children(node);
    if (tree_[node].kind == JsonKind::list) {
      if (all_are(children, JsonKind::object))
        found_.push_back({path, &JsonTableFinder::records, node});
      if (all_are(children, JsonKind::list) && children.size() > 1)
        found_.push_back({path, &JsonTableFinder::rows_under_header, node});
    } else if (names_of_rows(node) >= 0) {
      found_.push_back({path, &JsonTableFinder::named_rows, node});
    } else {
      for (const int child : children) {
        const bool describes_fields = tree_.key(child) == "fields" && children.size() > 1;
        if (!describes_fields) find_lists(child, dotted(path, tree_.key(child)));
      }
    }
  }

  /// An object of objects may be by column, as pandas writes it, or by row. The wanted names tell.
  void find_objects(int node, const std::string& path) {
    const std::vector<int> children = tree_.children(node);
    if (tree_[node].kind != JsonKind::object || children.empty()) return;
    if (holds_scalars(node)) {
      if (path.empty()) found_.push_back({path, &JsonTableFinder::pairs, node});
    } else if (all_are(children, JsonKind::list)) {
      found_.push_back({path, &JsonTableFinder::columns, node});
    } else if (all_are(children, JsonKind::object) && holds_scalars(children[0])) {
      found_.push_back({dotted(path, "columns"), &JsonTableFinder::columns, node});
      found_.push_back({dotted(path, "rows"), &JsonTableFinder::records, node});
    } else {
      for (const int child : children) find_objects(child, dotted(path, tree_.key(child)));
    }
  }

  /// The list that names the cells in the rows of the object's "data", as pandas and Socrata write
  /// it; or −1.
  int names_of_rows(int node) const {
    const int data = tree_.member(node, "data");
    if (data < 0 || !all_are(tree_.children(data), JsonKind::list)) return -1;
    for (const char* key : {"meta", "view"}) {
      if (const int inner = tree_.member(node, key); inner >= 0) node = inner;
    }
    return tree_.member(node, "columns");
  }

  void add_members(GrowingTable& table, int row, int object, const std::string& path) const {
    // A feature of GeoJSON, TopoJSON or Esri JSON keeps its attributes one level down.
    int attributes = -1;
    for (const char* key : {"properties", "attributes"}) {
      const int inner = path.empty() ? tree_.member(object, key) : -1;
      if (inner >= 0 && tree_[inner].kind == JsonKind::object) attributes = inner;
    }
    for (const int child : tree_.children(object)) {
      const std::string& key = tree_.key(child);
      const bool is_feature = attributes >= 0;
      if (is_feature && (key == "type" || key == "geometry" || key == "bbox")) continue;
      const bool taken = is_feature && key == "id" && tree_.member(attributes, key) >= 0;
      const std::string name = child == attributes ? ""
                               : taken             ? "feature_" + key
                                                   : dotted(path, key);
      if (tree_[child].kind == JsonKind::object) {
        add_members(table, row, child, name);
      } else {
        table.set(row, name, tree_[child]);
      }
    }
  }

  Table records(int node) const {
    GrowingTable table(source_);
    int row = 0;
    for (const int record : tree_.children(node)) {
      if (tree_[node].kind == JsonKind::object) table.set_key(row, tree_.key(record));
      add_members(table, row++, record, "");
    }
    return std::move(table).finished();
  }

  Table pairs(int node) const {
    GrowingTable table(source_);
    int row = 0;
    for (const int value : tree_.children(node)) {
      table.set_key(row, tree_.key(value));
      table.set(row++, "value", tree_[value]);
    }
    return std::move(table).finished();
  }

  Table columns(int node) const {
    GrowingTable table(source_);
    std::unordered_map<int, int> row_with_key;
    const std::vector<int> all = tree_.children(node);
    const bool name_is_free = tree_.member(node, "key") < 0;
    const std::size_t length = tree_.children(all[0]).size();
    for (const int column : all) {
      const std::vector<int> cells = tree_.children(column);
      const bool keyed = tree_[column].kind == JsonKind::object;
      if (!keyed && cells.size() != length) {
        fail("{}: the lists {} and {} differ in length, so they are not columns of one table.",
             source_, tree_.key(all[0]), tree_.key(column));
      }
      for (int i = 0; i < cells.size(); ++i) {
        const int row =
            keyed ? row_with_key.try_emplace(tree_[cells[i]].key, row_with_key.size()).first->second
                  : i;
        if (keyed && name_is_free) table.set_key(row, tree_.key(cells[i]));
        table.set(row, tree_.key(column), tree_[cells[i]]);
      }
    }
    return std::move(table).finished();
  }

  Table rows_with_names(const std::vector<int>& rows, int header) const {
    std::vector<std::string> names;
    std::unordered_set<std::string> used;
    for (const int cell : tree_.children(header)) {
      const int name = tree_[cell].is_scalar() ? cell : tree_.member(cell, "name");
      std::string text = name >= 0 ? tree_[name].text : "";
      const bool unusable = text.empty() || !used.insert(text).second;
      names.push_back(unusable ? fmt::format("column_{}", names.size() + 1) : std::move(text));
    }
    GrowingTable table(source_);
    for (int row = 0; row < rows.size(); ++row) {
      const std::vector<int> cells = tree_.children(rows[row]);
      if (cells.size() != names.size()) {
        fail("{}, record {} has {} cells but the header has {}.", source_, row + 1, cells.size(),
             names.size());
      }
      for (std::size_t i = 0; i < cells.size(); ++i) table.set(row, names[i], tree_[cells[i]]);
    }
    return std::move(table).finished();
  }

  Table named_rows(int node) const {
    return rows_with_names(tree_.children(tree_.member(node, "data")), names_of_rows(node));
  }

  /// As the US Census Bureau's service gives them.
  Table rows_under_header(int node) const {
    const std::vector<int> rows = tree_.children(node);
    return rows_with_names({rows.begin() + 1, rows.end()}, rows[0]);
  }

  const JsonTree& tree_;
  const std::string& source_;
  std::vector<Found> found_;
};

}  // namespace

void read_json_tables(std::string_view json, const std::string& source, TableChoice& choice) {
  const JsonTree tree(json, source);
  const JsonPaging paging = scan_json_paging(json);
  JsonTableFinder finder(tree, source);
  const std::vector<JsonTableFinder::Found> found = finder.find();
  for (const auto& [name, read, node] : found) {
    if (found.size() > 1 && !choice.wants(name, "list")) continue;
    TablePart part{found.size() > 1 ? name : "", (finder.*read)(node), {}};
    warn_of_one_page(paging, part.table.rows(), source, part.notes);
    if (part.table.rows() > 0) choice.offer(std::move(part));
  }
}

}  // namespace gsom::io
