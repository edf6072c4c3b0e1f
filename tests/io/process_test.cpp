// What the command does to its own process: GDAL's settings, and signals.

#include <cpl_string.h>
#include <cpl_vsi.h>
#include <gdal.h>
#include <ogr_srs_api.h>

#include <atomic>
#include <csignal>
#include <thread>

#include "io/files/deferred_signals.hpp"
#include "io/gdal/gdal_support.hpp"
#include "support/catch.hpp"

namespace gsom::io {

TEST_CASE("GDAL is left with no way to the network") {
  start_gdal();
  CHECK(OSRGetPROJEnableNetwork() == 0);
  for (const char* driver : {"VRT", "OGR_VRT", "HTTP", "WMS", "WFS", "PostgreSQL"}) {
    CHECK(GDALGetDriverByName(driver) == nullptr);
  }
  // These only look up the file system that has the prefix. Each remote one has options to list.
  CPLStringList prefixes(VSIGetFileSystemsPrefixes());
  CHECK(prefixes.FindString("/vsicurl_streaming/") >= 0);
  prefixes.AddString("/vsicurl?");
  for (int i = 0; i < prefixes.size(); ++i) {
    INFO(prefixes[i]);
    const bool archive = EQUAL(prefixes[i], "/vsizip/") || EQUAL(prefixes[i], "/vsigzip/");
    CHECK(VSIIsLocal(prefixes[i]));
    CHECK((archive || VSIGetFileSystemOptions(prefixes[i]) == nullptr));
  }
}

TEST_CASE("A signal is put off whichever thread takes it") {
  static std::atomic<int> received;
  const int number = GENERATE(SIGINT, SIGTERM, SIGHUP);
  received = 0;
  const auto before = std::signal(number, [](int) { ++received; });
  std::atomic<bool> may_raise = false;
  std::thread other([&] {
    may_raise.wait(false);
    std::raise(number);
  });
  {
    const DeferredSignals deferred;
    may_raise = true;
    may_raise.notify_one();
    other.join();
    CHECK(received == 0);
  }
  CHECK(received == 1);
  std::signal(number, before);
}

}  // namespace gsom::io
