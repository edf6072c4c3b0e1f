#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace gsom::io {

/// iconv's name for spellings such as "ANSI 1252", "88591", "65001" and "OEM 866"; empty if none.
std::string iconv_name(const std::string& spelling);

/// Likewise for --encoding, which may be empty. Throws InputError if it is unknown.
std::string given_encoding(const std::string& spelling);

/// Turns text in one encoding into UTF-8.
class Recoder {
 public:
  enum class End { whole, cut_letter, invalid };
  struct Result {
    std::string text;  ///< As far as the bytes were valid.
    End end = End::invalid;
  };

  /// Takes iconv's name. If that is empty or unknown, no text is valid.
  explicit Recoder(const std::string& encoding);

  bool known() const { return converter_ != nullptr; }
  Result start_of(std::string_view bytes);
  /// Nothing unless every byte is valid.
  std::optional<std::string> whole(std::string_view bytes);

 private:
  std::unique_ptr<void, int (*)(void*)> converter_;
};

}  // namespace gsom::io
