#pragma once

#include <cstdint>
#include <string_view>

#include "io/files/input_stream.hpp"

namespace gsom::io {

/// Names, here and below, come without their namespace's prefix.
class XmlAttributes {
 public:
  explicit XmlAttributes(const char** pairs) : pairs_(pairs) {}

  /// Empty if there is no such attribute.
  std::string_view operator[](std::string_view name) const;
  /// `otherwise` unless it is a whole number from 0 to the largest int.
  int count(std::string_view name, int otherwise) const;

 private:
  const char** pairs_;
};

class XmlHandler {
 public:
  virtual ~XmlHandler() = default;
  /// Returns false to pass over the element, with all that it holds and its close().
  virtual bool open(std::string_view name, const XmlAttributes& attributes) = 0;
  virtual void close(std::string_view /*name*/) {}
  /// May come in several pieces.
  virtual void text(std::string_view /*piece*/) {}
};

/// Streams a part of a workbook through Expat. Throws InputError if it is malformed or declares
/// entities.
void read_xml(InputStream part, XmlHandler& handler);

}  // namespace gsom::io
