#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace gsom::io {

/// Splits UTF-8 text into rows and cells. A space as the separator stands for any run of spaces.
class CellScanner {
 public:
  CellScanner(std::string_view text, char separator, int line)
      : text_(text), separator_(separator), line_(line) {}

  bool done() const { return at_ >= text_.size(); }
  /// The line on which a quote opened and never closed, or 0.
  int open_quote_line() const { return open_quote_line_; }

  /// Where the next row starts.
  std::size_t position() const { return at_; }
  int line() const { return line_; }

  /// Calls records.add_cell() for each cell, and then records.end_row() with the row's first line.
  template <class Sink>
  void read_row(Sink& records) {
    const int first_line = line_;
    while (true) {
      skip_padding();
      if (separator_ == ' ' && at_line_end(at_)) break;
      if (peek(at_) == '=' && peek(at_ + 1) == '"')
        ++at_;  // How Excel is told to keep leading zeros.
      records.add_cell(peek(at_) == '"' ? quoted_cell() : plain_cell());
      if (at_line_end(at_)) break;
      ++at_;
    }
    pass_line_end();
    records.end_row(first_line);
  }

 private:
  char peek(std::size_t at) const { return at < text_.size() ? text_[at] : '\n'; }
  bool at_line_end(std::size_t at) const { return peek(at) == '\n' || peek(at) == '\r'; }
  bool at_separator(std::size_t at) const {
    return peek(at) == separator_ || (separator_ == ' ' && peek(at) == '\t');
  }
  bool at_padding(std::size_t at) const {
    return peek(at) == ' ' || (peek(at) == '\t' && separator_ != '\t');
  }
  void skip_padding() {
    while (at_padding(at_)) ++at_;
  }
  bool cell_ends_at(std::size_t at) const {
    while (!at_separator(at) && at_padding(at)) ++at;
    return at_separator(at) || at_line_end(at);
  }
  void pass_line_end() {
    at_ += text_.substr(at_).starts_with("\r\n") ? 2 : 1;
    ++line_;
  }

  std::string_view plain_cell() {
    const std::size_t start = at_;
    while (!at_line_end(at_) && !at_separator(at_)) ++at_;
    return text_.substr(start, at_ - start);
  }

  /// Reads "" and \" as a quote. A stray quote is text, but only on the cell's first line:
  /// further down, it is the sign of a quote that was left open and has swallowed rows.
  std::string_view quoted_cell() {
    const int first_line = line_;
    const std::size_t start = at_++;
    bool backslashes = false;
    cell_.clear();
    while (!done()) {
      const char c = text_[at_];
      if (at_line_end(at_)) {
        cell_ += '\n';
        pass_line_end();
        continue;
      }
      ++at_;
      if (c == '\\' && peek(at_) == '"' &&
          (backslashes || (peek(at_ + 1) != '"' && !cell_ends_at(at_ + 1)))) {
        backslashes = true;
        cell_ += text_[at_++];
      } else if (c != '"') {
        cell_ += c;
      } else if (peek(at_) == '"') {
        cell_ += text_[at_++];
      } else if (cell_ends_at(at_)) {
        plain_cell();
        return cell_;
      } else if (line_ == first_line) {
        plain_cell();
        return text_.substr(start, at_ - start);
      } else {
        break;
      }
    }
    if (open_quote_line_ == 0) open_quote_line_ = first_line;
    at_ = std::min(at_, text_.size());
    plain_cell();
    return cell_;
  }

  std::string_view text_;
  char separator_;
  int line_;
  std::size_t at_ = 0;
  int open_quote_line_ = 0;
  std::string cell_;
};

}  // namespace gsom::io
