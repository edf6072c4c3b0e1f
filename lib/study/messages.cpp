#include "study/messages.hpp"

namespace gsom::study {

std::string with_setting_marks(fmt::string_view format) {
  std::string_view rest(format.data(), format.size());
  std::string text;
  for (std::size_t open = rest.find('`'); open != rest.npos; open = rest.find('`')) {
    const std::size_t close = rest.find('`', open + 1);
    if (close == rest.npos) break;
    text.append(rest.substr(0, open)).append(setting(rest.substr(open + 1, close - open - 1)));
    rest.remove_prefix(close + 1);
  }
  return text.append(rest);
}

}  // namespace gsom::study
