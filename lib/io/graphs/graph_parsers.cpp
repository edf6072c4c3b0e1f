#include "io/graphs/graph_parsers.hpp"

#include <bit>
#include <numeric>
#include <tuple>
#include <utility>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/words.hpp"
#include "graph/weights.hpp"

namespace gsom::io {
namespace {

void refuse_contradictions(const ParsedGraph& graph) {
  std::vector<int> order(graph.links.size());
  std::iota(order.begin(), order.end(), 0);
  const auto ends = [&](int link) { return ends_in_order(graph.links[link]); };
  std::ranges::sort(order, {}, [&](int link) { return std::tuple(ends(link), link); });
  for (std::size_t i = 1; i < order.size(); ++i) {
    const Edge link = graph.links[order[i]];
    if (link.from == link.to || ends(order[i]) != ends(order[i - 1])) continue;
    const LinkWeight earlier = graph.weights[order[i - 1]], later = graph.weights[order[i]];
    if (weights_agree(earlier.value, later.value)) continue;
    fail("{}, line {}: the link weighs {} here, but {} on line {}. {}", graph.source, later.line,
         later.value, earlier.value, earlier.line,
         link == graph.links[order[i - 1]]
             ? "Give it one weight."
             : "A link has one weight both ways, so write the weights symmetric, not "
               "row-standardised.");
  }
}

}  // namespace

ParsedGraph::Slot& ParsedGraph::slot_for(std::string_view name, std::uint32_t hash) {
  for (std::size_t at = hash;; ++at) {
    Slot& slot = slots_[at & (slots_.size() - 1)];
    if (slot.position < 0 || (slot.hash == hash && names[slot.position] == name)) return slot;
  }
}

int ParsedGraph::node(std::string_view name, int line) {
  if (2 * names.size() >= slots_.size()) {
    for (const Slot& old :
         std::exchange(slots_, std::vector<Slot>(std::bit_ceil(2 * names.size() + 2)))) {
      if (old.position >= 0) slot_for(names[old.position], old.hash) = old;
    }
  }
  const auto hash = static_cast<std::uint32_t>(std::hash<std::string_view>()(name));
  Slot& slot = slot_for(name, hash);
  if (slot.position >= 0) return slot.position;
  if (names.size() == limits::areas)
    fail("{} has more nodes than the limit of {}.", source, limits::areas);
  slot = {hash, static_cast<int>(names.size())};
  names.emplace_back(name);
  lines.push_back(line);
  return slot.position;
}

void ParsedGraph::weigh_link(std::optional<double> value, std::string_view text, int line) {
  if (!value || !std::isfinite(*value) || *value < 0) {
    fail("{}, line {}: the weight is {}, but must be a finite number, 0 or more. 0 is no link.",
         source, line, text.empty() ? "blank" : words::shown(text));
  }
  weights.push_back({*value, line});
}

void ParsedGraph::fail_for_no_weights(std::string_view reason) const {
  fail("{} has no weights: {}. Give a file that has, or leave out --edge-weights file.", source,
       reason);
}

Graph ParsedGraph::take_graph(int nodes) {
  if (!weights.empty()) refuse_contradictions(*this);
  std::vector<double> values(weights.size());
  std::ranges::transform(weights, values.begin(), &LinkWeight::value);
  return {nodes, std::move(links), std::move(values)};
}

}  // namespace gsom::io
