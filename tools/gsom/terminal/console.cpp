#include "terminal/console.hpp"

#include <algorithm>
#include <cstdio>

#include "gsom/error.hpp"
#include "io/files/outputs.hpp"

namespace gsom::cli {
namespace {

/// Messages quote users' files, whose control characters must not drive the terminal.
std::string plain_line(std::string line) {
  const auto is_control = [](unsigned char c) { return (c < 32 && c != '\n') || c == 127; };
  std::replace_if(line.begin(), line.end(), is_control, ' ');
  return line;
}

void print_plain_line(const char* prefix, const std::string& line) {
  std::fprintf(stderr, "%s%s\n", prefix, plain_line(line).c_str());
}

}  // namespace

void Console::declare(Command& command) {
  command.flag("-q,--quiet", quiet_, "Print only warnings and errors");
}

void Console::print(const Notes& notes) {
  for (; notices_printed_ < notes.notices.size(); ++notices_printed_) {
    if (!quiet_) print_plain_line("gsom: note: ", notes.notices[notices_printed_]);
  }
  for (; warnings_printed_ < notes.warnings.size(); ++warnings_printed_) {
    print_plain_line("gsom: warning: ", notes.warnings[warnings_printed_]);
  }
}

void Console::print_after(const Notes& notes, const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError&) {
    print(notes);
    throw;
  }
  print(notes);
}

void Console::say(const std::string& line) const {
  if (!quiet_) print_plain_line("", line);
}

void print_result(const std::vector<std::string>& lines) {
  io::Outputs outputs({});
  io::OutputFile& out = outputs.open("-");
  for (const std::string& line : lines) out.write(plain_line(line) + "\n");
  outputs.commit();
}

void note_unused(const std::string& flag, const std::string& needs, Notes& notes) {
  notes.warnings.push_back(flag + " has no effect without " + needs + ".");
}

}  // namespace gsom::cli
