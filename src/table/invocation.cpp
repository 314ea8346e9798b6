#include "src/table/invocation.hpp"

#include <algorithm>

#include "src/io/text.hpp"

namespace kperc {
namespace {

std::string shell_word(const std::string& word) {
  const auto is_plain = [](char letter) {
    return is_letter(letter) ||
           std::string_view("0123456789_-+.,:/%=").find(letter) != std::string_view::npos;
  };
  if (!word.empty() && std::all_of(word.begin(), word.end(), is_plain)) return word;
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  return quoted + "'";
}

}  // namespace

std::string dashed_name(std::string_view name) {
  return std::string(name.size() == 1 ? 1 : 2, '-').append(name);
}

std::string shell_command(const Invocation& invocation) {
  std::string line = "kperc " + invocation.command;
  for (const auto& [name, value] : invocation.options) {
    line += ' ';
    line += dashed_name(name);
    if (value.empty()) continue;
    line += value.size() > 1 && value.starts_with('-') ? '=' : ' ';
    line += shell_word(value);
  }
  for (const std::string& file : invocation.files) {
    line += file.starts_with('-') ? " ./" : " ";
    line += shell_word(file);
  }
  return line;
}

}  // namespace kperc
