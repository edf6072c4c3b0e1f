#include "gsom/error.hpp"
#include "io/tables/layout/records.hpp"
#include "support/catch.hpp"

using namespace gsom;
using namespace gsom::io;

TEST_CASE("delimited text keeps its quoted cells and its line numbers") {
  Notes notes;
  const Table table = table_from_records(
      split_delimited("A title\n\nid;n\r\n\"a;\"\"b\"\"\nc\";1,5\r\n=\"01\";2\n", "t", {}), {},
      notes);
  CHECK(table.columns[0].cells == std::vector<std::string>{"a;\"b\"\nc", "01"});
  CHECK(table.row_numbers == std::vector{4, 6});
  CHECK_THROWS_AS(split_delimited("id,n\n\"a,1\nb,2\n", "t", {}), InputError);
}
