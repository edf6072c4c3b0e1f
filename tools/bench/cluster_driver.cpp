// Tests thousands of maps with one total against one set of simulated maps, which the command would
// draw again for each. It reads numbers from standard input:
//
//   areas, links, maps, replicates, 1 for circles alone, 1 for places, 1 if those are in degrees
//   each link's two areas; each area's x and y, if there are places; each area's population
//   for each map: 1 if its cluster's areas are wanted, and each area's count
//
// It prints a line for each map: the p-value, and then those areas.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <exception>
#include <iostream>

#include "model/clusters/monte_carlo.hpp"
#include "model/clusters/subject.hpp"

namespace {

using namespace gsom;
using namespace gsom::clusters;

template <class Number>
Number next_number() {
  Number number{};
  std::cin >> number;
  return number;
}

std::vector<double> next_numbers(int count) {
  std::vector<double> numbers(count);
  std::ranges::generate(numbers, next_number<double>);
  return numbers;
}

void test_maps() {
  const int areas = next_number<int>(), links = next_number<int>(), maps = next_number<int>();
  ClusterModel model;
  model.replicates = next_number<int>();
  model.shape = next_number<bool>() ? ClusterShape::circle : ClusterShape::any;
  Points places{std::vector<Point>(next_number<bool>() ? areas : 0), next_number<bool>()};
  std::vector<Edge> edges(links);
  for (Edge& edge : edges) edge = {next_number<int>(), next_number<int>()};
  for (Point& place : places.places) place = {next_number<double>(), next_number<double>()};
  const Graph graph(areas, edges);
  Signal signal;
  signal.population = next_numbers(areas);

  Subject subject;
  std::vector<NullModel> nulls;
  std::vector<bool> outlined;
  for (int map = 0; map < maps; ++map) {
    outlined.push_back(next_number<bool>());
    signal.value = next_numbers(areas);
    Notices unsaid;
    subject = make_subject(graph, signal, places, {}, model, {}, unsaid);
    nulls.emplace_back(subject.graph, subject.counts, 1, model);
  }

  const Options options;
  const Progress silent;
  posterior::Meter meter(silent, options);
  const Search search(subject.graph, subject.places, model.shape, 1);
  const MonteCarlo test(search, nulls.at(0), model.replicates, options.seed, 1, meter);
  const std::vector<WindowScale>& scales = nulls[0].scales();
  const std::vector<char> free(areas, 1);
  for (int first = 0; first < maps; first += maps_at_once) {
    const int count = std::min(maps_at_once, maps - first);
    Field excess(areas, Lane::Zero());
    for (int map = 0; map < count; ++map) set_lane(excess, map, nulls[first + map].observed()[0]);
    const Lane strengths = search.strengths({scales[0], excess, free, count});
    for (int map = 0; map < count; ++map) {
      Finding found;
      if (outlined[first + map])
        found = search.strongest(scales, nulls[first + map].observed(), free).value_or(found);
      for (int& area : found.areas) area = subject.given_area[area];
      fmt::print("{} {}\n", test.p_value(strengths[map]), fmt::join(found.areas, " "));
    }
  }
}

}  // namespace

int main() {
  try {
    std::ios::sync_with_stdio(false);
    std::cin.exceptions(std::ios::failbit);
    test_maps();
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
