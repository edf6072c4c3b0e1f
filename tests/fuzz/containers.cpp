// What is read from around a table: a zip archive's directory, a web service's signs of paging, and
// a SAS file's count of deleted rows. Each gets every input.
//
// Sources: lib/io/gdal/start_gdal.cpp

#include <cstdint>
#include <string>

#include "gsom/error.hpp"
#include "io/files/zip_directory.hpp"
#include "io/gdal/gdal_support.hpp"
#include "io/tables/statistics/sas_deleted_rows.hpp"
#include "io/text/json_words.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace gsom::io;
  const std::string bytes(data, data + size);
  gsom::Notes notes;
  warn_of_one_page(scan_json_paging(bytes), 1, "t", notes);
  deleted_sas_rows(bytes);
  MemoryFolder folder;
  folder.adopt("t", std::string(bytes));
  try {
    for (const auto& [name, member] : read_zip_directory(folder.path("t")))
      refuse_unreadable_member(member, name);
  } catch (const gsom::InputError&) {  // A refusal is a right answer.
  }
  return 0;
}
