#pragma once

#include <string>
#include <vector>

#include "base/notes.hpp"
#include "base/notice.hpp"
#include "io/tables/table_options.hpp"
#include "study/join/sources.hpp"

namespace gsom::jobs {

/// A request for a signal, with the files that hold its tables.
struct SignalFiles : study::Request {
  std::vector<std::string> tables;
  std::string rename;  ///< A file of ids to respell.
  std::string crosswalk_file;
  io::TableOptions reading;  ///< But for how cells are spelled, which the request says.

  /// Every file that it names. Some may be empty.
  std::vector<std::string> files() const;

  io::TableOptions options() const {
    io::TableOptions both = reading;
    static_cast<study::Spelling&>(both) = format;
    return both;
  }
};

/// Gives the request the tables of its standard and its crosswalk, if it names files for them.
void read_side_tables(SignalFiles& request, Notes& notes);

/// The request's tables after --where, then the attributes of `map` if it is not null.
std::vector<study::Source> read_sources(const SignalFiles& request, const study::Layer* map,
                                        Notes& notes);

/// Runs work(notices), and adds those to the notes in the command's words. It does so even if the
/// work throws, for a wrong guess may be the cause. `ids` are read once the work has ended.
template <class Work>
void in_command_words(const std::vector<std::string>& ids, Notes& notes, const Work& work) {
  const Wording wording = Wording::of_command(ids);
  Notices notices;
  try {
    work(notices);
  } catch (const InputError& error) {
    wording.add(notices, notes);
    throw InputError(wording.say(error));
  }
  wording.add(notices, notes);
}

}  // namespace gsom::jobs
