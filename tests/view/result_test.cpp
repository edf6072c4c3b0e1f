// The views of a result table that is filled by hand, with no files and no model.
#include <nlohmann/json.hpp>

#include "support/catch.hpp"
#include "view/qgis_style.hpp"
#include "view/theme/listings.hpp"
#include "view/view.hpp"

using namespace gsom;
using namespace gsom::view;

namespace {

Areas three_squares() {
  auto shapes = std::make_shared<Shapes>();
  for (const double x : {0.0, 1.0, 2.0})
    shapes->areas.push_back({{{{x, 0}, {x + 1, 0}, {x + 1, 1}, {x, 1}}}});
  return {shapes, {"a", "b", "c"}};
}

ResultTable table_with(const std::vector<std::pair<std::string, std::vector<double>>>& columns) {
  ResultTable table{{"a", "b", "c"}, {}, {}, {}};
  for (const auto& [name, numbers] : columns) table.add(name, "", numbers);
  return table;
}

ResultTable three_estimates() {
  ResultTable table = table_with({{"observed", {1, 5, 9}},
                                  {"filtered", {2, 5, 8}},
                                  {"filtered_lower", {1, 3, 5}},
                                  {"filtered_upper", {3, 7, 11}},
                                  {"exceedance", {0.001, 0.5, 0.97}}});
  table.columns.push_back(
      {"signal", ResultColumn::Type::text, "", "", {1, NAN, 0}, {"high", "low"}});
  table.facts.threshold = 5;
  table.facts.level = 0.9;
  return table;
}

Result showing(const ResultTable& table, const std::string& show) {
  Result result{table};
  result.presentation.show = show;
  return result;
}

nlohmann::json page_data_of(const ResultTable& table) {
  const std::string page = result_page(three_squares(), Graph(3, {}), {table}, {});
  const std::string opening = R"(id="data">)";
  const std::size_t first = page.find(opening) + opening.size();
  return nlohmann::json::parse(page.substr(first, page.find("</script>", first) - first));
}

bool has(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

}  // namespace

TEST_CASE("a figure shows what it is asked for, and outlines the signals") {
  const ResultTable table = three_estimates();
  const std::string svg = svg_figure(three_squares(), showing(table, "exceedance"));
  CHECK(has(svg, ">Chance of a value above 5<"));
  CHECK(has(svg, ">Signal: a value below 5 (1 area)<"));
  CHECK(has(svg, "stroke-dasharray"));
  CHECK(has(svg_figure(three_squares(), showing(table, "interval")), "Width of the 90 % interval"));
  CHECK_THROWS_AS(svg_figure(three_squares(), showing(table, "risk")), InputError);
}

TEST_CASE("a style of the intervals' width needs both of their fields") {
  const ResultTable table = three_estimates();
  const Result result = showing(table, "interval");
  CHECK(has(result_style(
                result, [](const std::string& name) { return name; }, false),
            "(&#34;filtered_upper&#34; - &#34;filtered_lower&#34;)"));
  const auto upper_only = [](const std::string& name) {
    return name.ends_with("upper") ? name : "";
  };
  CHECK(result_style(result, upper_only, false).empty());
}

TEST_CASE("a table of modes alone gets a map of each, and its spectrum") {
  ResultTable table = table_with({{"mode_1", {0.58, 0.58, 0.58}}, {"mode_2", {-0.7, 0, 0.7}}});
  table.spectrum.eigenvalues = {1e-17, 1};
  const std::string svg = svg_figure(three_squares(), {table});
  CHECK((has(svg, ">Mode 1, λ = 0<") && has(svg, ">Mode 2, λ = 1<")));
  const nlohmann::json data = page_data_of(table);
  CHECK(data["result"]["themes"].size() == 2);
  CHECK(data["sections"][0]["chart"] == "spectrum");
}

TEST_CASE("a path of β opens on the table's own") {
  ResultTable table = table_with({{"observed", {1, 5, 9}}, {"filtered", {3, 5, 7}}});
  table.facts.model.beta = 2;
  for (const double beta : {1.0, 2.0, 4.0}) {
    table.path.push_back(table_with({{"filtered", {1 + beta, 5, 9 - beta}}}));
    table.path.back().facts.model.beta = beta;
  }
  const nlohmann::json result = page_data_of(table)["result"];
  CHECK(result["step"] == 1);
  CHECK(result["steps"][2]["columns"]["filtered"] == nlohmann::json{5, 5, 5});
}

TEST_CASE("a masked count is named as masked, and only estimates are hatched as unreliable") {
  ResultTable table = three_estimates();
  table.columns[0].numbers[0] = NAN;
  table.add("reliable", "", {0, 1, 1});
  table.working.push_back({"masked", ResultColumn::Type::real, "", "", {1, 0, 0}});
  table.facts.mask = 5;
  const std::string rates = svg_figure(three_squares(), {table});
  CHECK((has(rates, ">Masked count<") && has(rates, ">Unreliable estimate<")));
  CHECK(has(rates, "url(#unreliable-on-"));
  const std::string chances = svg_figure(three_squares(), showing(table, "exceedance"));
  CHECK((!has(chances, "Masked count") && !has(chances, "url(#unreliable-on-")));
}

TEST_CASE("a cluster whose p-value is just at the level is significant") {
  ResultTable table = table_with({{"observed", {9, 1, 5}},
                                  {"cluster", {1, NAN, 2}},
                                  {"cluster_risk", {3, NAN, 1.5}},
                                  {"cluster_p", {0.1, NAN, 0.101}}});
  table.facts.level = 0.9;
  table.listings = {{"clusters",
                     "Clusters",
                     "",
                     {{"cluster", "Cluster", {1, 2}},
                      {"first_period", "Since", {}, {"", ""}},
                      {"expected", "Expected", {1234.56, 3}},
                      {"p_value", "p", {0.1, 0.101}}}}};
  const std::vector<PrintedColumn> columns = printed(table.listings[0], table);
  REQUIRE(columns.size() == 4);
  CHECK(columns[1].cells == std::vector<std::string>{"1,235", "3"});
  CHECK(columns[2].cells == std::vector<std::string>{"0.1", "0.101"});
  CHECK(columns[3].cells == std::vector<std::string>{"yes", "no"});
  const std::string svg = svg_figure(three_squares(), {table});
  CHECK(has(svg, ">Significant cluster: p at most 0.1 (1 area)<"));
  CHECK(has(svg, ">Not significant: may be chance (1 area)<"));
}
