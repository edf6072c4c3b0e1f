#include "io/text/code_pages.hpp"

#include <algorithm>
#include <utility>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/text/encodings.hpp"

namespace gsom::io {
namespace {

/// Replaces all of `texts`, or none if any is not in `encoding`. Fixed-width fields may cut their
/// last letter in two, which is forgiven if `cut_letters` is set.
bool recode_all(const std::vector<std::string*>& texts, const std::string& encoding,
                bool cut_letters) {
  Recoder recoder(encoding);
  std::vector<std::string> results;
  bool any_whole = false;
  for (const std::string* text : texts) {
    Recoder::Result result = recoder.start_of(*text);
    if (result.end == Recoder::End::invalid) return false;
    any_whole |= result.end == Recoder::End::whole;
    results.push_back(std::move(result.text));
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
  const std::string given = given_encoding(hints.given);
  if (texts.empty()) return;
  const std::string declared = iconv_name(hints.declared);
  // Text in a code page is hardly ever valid UTF-8 by chance, unless its letters take two bytes.
  const bool wide = declared.starts_with("GB") || declared.starts_with("EUC") ||
                    declared == "CP936" || declared == "CP949";
  if (!wide && recode_all(texts, "UTF-8", false)) return;
  if (!given.empty()) {
    if (recode_all(texts, given, true)) return;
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
