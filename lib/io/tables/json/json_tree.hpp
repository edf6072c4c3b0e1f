#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace gsom::io {

/// A JSON text, or several, in about the memory that a table of it takes. Numbers keep their
/// digits. Shapes are left out.
class JsonTree {
 public:
  enum class Kind : std::uint8_t { text, number, list, object };
  struct Node {
    Kind kind;
    int key;           ///< Its name in an object, for key().
    int end;           ///< The node after it and all that it holds.
    std::string text;  ///< Empty for null; 1 or 0 for a truth value.

    bool is_scalar() const { return kind == Kind::text || kind == Kind::number; }
  };

  /// Node 0 is a list of the texts. Throws InputError, with the line, if one is malformed.
  JsonTree(std::string_view json, const std::string& source);

  const Node& operator[](int node) const { return nodes_[node]; }
  const std::string& key(int node) const { return keys_[nodes_[node].key]; }
  std::vector<int> children(int node) const;
  /// −1 if it has none of that name.
  int member(int node, std::string_view name) const;

 private:
  class Builder;
  std::vector<Node> nodes_;
  std::vector<std::string> keys_{""};
};

}  // namespace gsom::io
