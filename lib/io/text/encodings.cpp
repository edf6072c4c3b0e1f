#include "io/text/encodings.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <utility>
#include <vector>

#include "base/fail.hpp"
#include "base/words.hpp"

namespace gsom::io {

std::string iconv_name(const std::string& spelling) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 12> aliases{
      {{"65001", "UTF-8"},
       {"utf8bom", "UTF-8"},
       {"utf8sig", "UTF-8"},
       {"sjis", "CP932"},
       {"shiftjis", "CP932"},
       {"gb2312", "GBK"},
       {"54936", "GB18030"},
       {"20866", "KOI8-R"},
       {"21866", "KOI8-U"},
       {"10000", "MACINTOSH"},
       {"macroman", "MACINTOSH"},
       {"euc", "EUC-JP"}}};
  std::string bare = words::lower(spelling);
  std::erase_if(bare, [](char c) { return !words::is_letter(c) && !words::is_digit(c); });
  const std::size_t last_word = bare.find_last_not_of("0123456789");
  const std::string number = bare.substr(last_word == std::string::npos ? 0 : last_word + 1);
  for (const auto& [alias, name] : aliases) {
    if (alias == bare || alias == number) return std::string(name);
  }
  std::vector<std::string> guesses{std::string(words::trimmed(spelling)), bare};
  if (number.size() > 2) guesses.insert(guesses.begin(), "CP" + number);
  if (number.starts_with("8859")) guesses[0] = "ISO-8859-" + number.substr(4);
  if (number.size() == 5 && number > "28590" && number < "28607") {
    guesses[0] = fmt::format("ISO-8859-{}", std::stoi(number) - 28590);
  }
  const auto known = std::ranges::find_if(guesses, [](const std::string& name) {
    return name.find('/') == std::string::npos && Recoder(name).known();
  });
  if (known == guesses.end() || bare.empty()) return "";
  return bare == "utf8" ? "UTF-8" : *known;
}

std::string given_encoding(const std::string& spelling) {
  std::string name = iconv_name(spelling);
  if (name.empty() && !spelling.empty()) {
    fail("The encoding {} is unknown. Give --encoding a name that 'iconv -l' lists.",
         words::shown(spelling));
  }
  return name;
}

Recoder::Recoder(const std::string& encoding) : converter_(nullptr, iconv_close) {
  if (encoding.empty()) return;  // iconv would take the locale's.
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) != -1) converter_.reset(opened);
}

Recoder::Result Recoder::start_of(std::string_view bytes) {
  Result result;
  if (!known()) return result;
  std::array<char, 16384> block;
  const auto convert = [&](char** in, std::size_t* left) {
    char* out = block.data();
    std::size_t room = block.size();
    const bool done =
        iconv(converter_.get(), in, left, &out, &room) != static_cast<std::size_t>(-1);
    const int error = done ? 0 : errno;
    result.text.append(block.data(), out);
    return error;
  };
  char* in = const_cast<char*>(bytes.data());  // iconv only reads it.
  std::size_t left = bytes.size();
  int error = E2BIG;
  while (error == E2BIG) error = convert(&in, &left);
  convert(nullptr, nullptr);  // Some code pages hold a letter back.
  result.end = error == 0 ? End::whole : error == EINVAL ? End::cut_letter : End::invalid;
  return result;
}

std::optional<std::string> Recoder::whole(std::string_view bytes) {
  Result result = start_of(bytes);
  if (result.end != End::whole) return std::nullopt;
  return std::move(result.text);
}

}  // namespace gsom::io
