#include "io/maps/code_pages.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

#include "base/fail.hpp"
#include "io/tables/words.hpp"

namespace gsom::io {
namespace {

using Converter = std::unique_ptr<void, decltype(&iconv_close)>;

Converter converter_from(const std::string& encoding) {
  if (encoding.empty()) return {nullptr, iconv_close};  // iconv would take the locale's.
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  const bool known = reinterpret_cast<std::intptr_t>(opened) != -1;
  return {known ? opened : nullptr, iconv_close};
}

/// iconv's name for spellings such as "ANSI 1252", "88591", "65001" and "OEM 866"; empty if none.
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
    return name.find('/') == std::string::npos && converter_from(name) != nullptr;
  });
  if (known == guesses.end() || bare.empty()) return "";
  return bare == "utf8" ? "UTF-8" : *known;
}

/// Replaces all of `texts`, or none if any is not in `encoding`. Fixed-width fields may cut their
/// last letter in two, which is forgiven if `cut_letters` is set.
bool recode_all(const std::vector<std::string*>& texts, const std::string& encoding,
                bool cut_letters) {
  const Converter converter = converter_from(encoding);
  if (!converter) return false;
  std::vector<std::string> results;
  bool any_whole = false;
  for (std::string* text : texts) {
    std::string result(4 * text->size(), '\0');
    char* in = text->data();
    char* out = result.data();
    std::size_t left = text->size();
    std::size_t room = result.size();
    const bool whole =
        iconv(converter.get(), &in, &left, &out, &room) != static_cast<std::size_t>(-1);
    if (!whole && errno != EINVAL) return false;
    iconv(converter.get(), nullptr, nullptr, &out, &room);  // Some code pages hold a letter back.
    any_whole |= whole;
    results.emplace_back(result.data(), out);
  }
  if (!any_whole && !cut_letters) return false;
  for (std::size_t i = 0; i < texts.size(); ++i) *texts[i] = std::move(results[i]);
  return true;
}

std::vector<std::string*> texts_beyond_ascii(Table& table) {
  std::vector<std::string*> texts;
  const auto add = [&](std::string& text) {
    if (std::ranges::any_of(text, [](unsigned char c) { return c >= 0x80; }))
      texts.push_back(&text);
  };
  for (Column& column : table.columns) {
    add(column.name);
    for (std::string& cell : column.cells) add(cell);
  }
  return texts;
}

}  // namespace

void recode_attributes(Table& table, const EncodingHints& hints, Notes& notes) {
  const std::vector<std::string*> texts = texts_beyond_ascii(table);
  if (!hints.given.empty() && iconv_name(hints.given).empty()) {
    fail("The encoding {} is unknown. Give --encoding a name that 'iconv -l' lists.",
         words::shown(hints.given));
  }
  if (texts.empty()) return;
  const std::string declared = iconv_name(hints.declared);
  // Text in a code page is hardly ever valid UTF-8 by chance, unless its letters take two bytes.
  const bool wide = declared.starts_with("GB") || declared.starts_with("EUC") ||
                    declared == "CP936" || declared == "CP949";
  if (!wide && recode_all(texts, "UTF-8", false)) return;
  if (!hints.given.empty()) {
    if (recode_all(texts, iconv_name(hints.given), true)) return;
    fail("The text in {} is not {}. Give its real encoding with --encoding.", table.source,
         hints.given);
  }
  if (recode_all(texts, declared, declared != "UTF-8") || recode_all(texts, "UTF-8", false)) return;

  // Writers set the language byte to Latin-1 when they do not know, and mean Windows-1252.
  const bool implied =
      hints.language_byte != "ISO-8859-1" && recode_all(texts, hints.language_byte, true);
  if (!implied && !recode_all(texts, "CP1252", true)) recode_all(texts, "ISO-8859-1", true);
  const std::string advice =
      fmt::format("read it as {}. If names such as {} look wrong, give --encoding.",
                  implied ? hints.language_byte : "Windows-1252", words::shown(*texts[0]));
  if (!hints.declared.empty()) {
    notes.warnings.push_back(
        fmt::format("The text in {} is not in the encoding that its .cpg file names; {}",
                    table.source, advice));
  } else if (!implied) {
    notes.notices.push_back(fmt::format("{} does not name its encoding; {}", table.source, advice));
  }
}

}  // namespace gsom::io
