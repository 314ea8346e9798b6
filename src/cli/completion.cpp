#include <fmt/format.h>

#include <set>

#include "kernels/backend.hpp"
#include "src/cli/help.hpp"
#include "src/commands/lookup.hpp"
#include "src/options/values.hpp"

namespace kperc::cli {
namespace {

// The shell code that offers an option's values.
std::string offer_values(const Option& option) {
  if (option.value == "FILE" || option.value == "DIR") return "files=1";
  std::vector<std::string> choices;
  if (option.name == "kernel") {
    choices = cuda_kernel_names();
    for (const std::string& name : cpu_kernel_names()) choices.push_back(name);
  } else if (option.value.find('|') != std::string_view::npos) {
    choices = split(option.value, '|');
  }
  std::string words;
  for (const std::string& choice : choices) words += choice.substr(0, choice.find("FILE")) + ' ';
  return fmt::format("words='{}'", words);
}

}  // namespace

std::string bash_completion() {
  std::string commands;
  std::string options_by_command;
  std::set<std::string> value_cases;
  for (const Command& command : all_commands()) {
    commands += fmt::format("{} ", command.name);
    std::string words;
    for (const Option* option : accepted_options(command)) {
      if (option->value.empty()) continue;
      value_cases.insert(fmt::format("    {0}:{1}) {2} ;;\n", option->set == 0 ? command.name : "*",
                                     spelling_of(*option), offer_values(*option)));
      if (option->letter.empty()) continue;
      value_cases.insert(
          fmt::format("    *:{}) {} ;;\n", dashed_name(option->letter), offer_values(*option)));
    }
    for (const Option* option : options_of(command)) {
      words += spelling_of(*option) + ' ';
      if (!option->letter.empty()) words += dashed_name(option->letter) + ' ';
    }
    options_by_command += fmt::format("    {}) words='{}--help' ;;\n", command.name, words);
  }
  std::string values_by_option;
  for (const std::string& line : value_cases) values_by_option += line;
  return fmt::format(R"sh(# Tab completion for kperc in bash.
_kperc() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD-1]}} words= files=
  case ${{COMP_WORDS[1]}} in
{1}    help) words='{0}' ;;
  esac
  [[ ${{COMP_WORDS[1]}} == merge && $current != -* ]] && files=1
  # Bash splits words at = and at :, as in --graph=FILE and ranked:FILE.
  [[ $current == [=:] ]] && previous=$previous$current current=
  [[ $previous == [=:] ]] && previous=${{COMP_WORDS[COMP_CWORD-2]}}
  case ${{COMP_WORDS[1]}}:${{previous%[=:]}} in
{2}    *ranked) files=1 ;;
  esac
  ((COMP_CWORD == 1)) && words='{0}help completion --help --version'
  if [[ $files ]]; then
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -f -- "$current")
  else
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
    [[ ${{COMPREPLY[*]}} == *: ]] && compopt -o nospace 2>/dev/null
  fi
  return 0
}}
complete -F _kperc kperc
)sh",
                     commands, options_by_command, values_by_option);
}

}  // namespace kperc::cli
