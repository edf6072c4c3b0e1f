#include "io/tables/json/json_tree.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <unordered_map>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/tables/layout/records.hpp"
#include "io/text/json_words.hpp"

namespace gsom::io {

class JsonTree::Builder : public nlohmann::json_sax<nlohmann::json> {
 public:
  Builder(JsonTree& tree, std::string_view json, const std::string& source)
      : tree_(tree), json_(json), source_(source) {}

  bool null() override { return add(Kind::text, ""); }
  bool boolean(bool value) override { return add(Kind::text, value ? "1" : "0"); }
  bool number_integer(number_integer_t value) override {
    return add(Kind::number, std::to_string(value));
  }
  bool number_unsigned(number_unsigned_t value) override {
    return add(Kind::number, std::to_string(value));
  }
  bool number_float(number_float_t value, const string_t& spelling) override {
    if (skipped_depth_ > 0) return true;
    return add(Kind::number, words::all_digits(spelling) ? spelling : fmt::format("{}", value));
  }
  bool string(string_t& value) override {
    return add(Kind::text, std::string(words::trimmed(value)));
  }
  bool binary(binary_t&) override { return false; }
  bool start_object(std::size_t) override { return open(Kind::object); }
  bool start_array(std::size_t) override { return open(Kind::list); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(string_t& name) override {
    if (skipped_depth_ > 0) return true;
    const auto [entry, is_new] =
        key_numbers_.try_emplace(name, static_cast<int>(tree_.keys_.size()));
    if (is_new) tree_.keys_.push_back(name);
    key_ = entry->second;
    return true;
  }

  bool parse_error(std::size_t position, const std::string& token,
                   const nlohmann::json::exception&) override {
    if (position > json_.size())
      fail("{} ends in the middle of its JSON, so it is cut short. Fetch it again.", source_);
    constexpr std::size_t shown_bytes = 20;
    std::string near = token.substr(token.size() - std::min(token.size(), shown_bytes));
    std::erase_if(near, [](unsigned char c) { return c >= 0x80; });
    fail("{}, line {} is not valid JSON, near {}. Mend it, or save the table as CSV.", source_,
         1 + std::ranges::count(json_.substr(0, position - 1), '\n'), words::shown(near));
  }

 private:
  bool add(Kind kind, std::string text) {
    if (skipped_depth_ > 0) return true;
    const int end = static_cast<int>(tree_.nodes_.size()) + 1;
    check_table_size(source_, end, 1);
    tree_.nodes_.push_back({kind, std::exchange(key_, 0), end, std::move(text)});
    return true;
  }

  bool open(Kind kind) {
    if (std::ssize(open_) + skipped_depth_ > deepest_json) {
      fail("{} is nested more than {} deep.", source_, deepest_json);
    }
    const std::string& name = tree_.keys_[key_];
    const bool shape = kind == Kind::list
                           ? name == "coordinates" || name == "arcs" || name == "rings"
                           : name == "geometry";
    if (shape || skipped_depth_ > 0) {
      key_ = 0;
      ++skipped_depth_;
      return true;
    }
    open_.push_back(static_cast<int>(tree_.nodes_.size()));
    return add(kind, "");
  }

  bool close() {
    if (skipped_depth_ > 0) {
      --skipped_depth_;
      return true;
    }
    tree_.nodes_[open_.back()].end = static_cast<int>(tree_.nodes_.size());
    open_.pop_back();
    return true;
  }

  JsonTree& tree_;
  std::string_view json_;
  const std::string& source_;
  std::unordered_map<std::string, int> key_numbers_;
  std::vector<int> open_;
  int key_ = 0;
  int skipped_depth_ = 0;
};

JsonTree::JsonTree(std::string_view json, const std::string& source) {
  const std::string list = json_values_as_list(json);
  Builder builder(*this, list, source);
  nlohmann::json::sax_parse(list, &builder);
}

std::vector<int> JsonTree::children(int node) const {
  std::vector<int> found;
  for (int child = node + 1; child < nodes_[node].end; child = nodes_[child].end)
    found.push_back(child);
  return found;
}

int JsonTree::member(int node, std::string_view name) const {
  for (int child = node + 1; child < nodes_[node].end; child = nodes_[child].end) {
    if (key(child) == name) return child;
  }
  return -1;
}

}  // namespace gsom::io
