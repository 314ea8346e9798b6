#include "src/cli/help.hpp"

#include <fmt/format.h>

#include "kernels/backend.hpp"
#include "kperc/version.hpp"
#include "src/commands/lookup.hpp"
#include "src/options/values.hpp"

namespace kperc::cli {
namespace {

constexpr std::size_t kHelpWidth = 80;
constexpr std::size_t kHelpIndent = 26;

// `lead`, then `text` wrapped to the right of column `indent`.
std::string wrapped(const std::string& lead, std::string_view text, std::size_t indent) {
  std::string done;
  std::string line = lead;
  const auto break_line = [&] {
    done += line + '\n';
    line.clear();
  };
  if (!lead.empty() && lead.size() + 2 > indent) break_line();
  line.resize(indent, ' ');
  for (const std::string& word : split(text, ' ')) {
    if (line.size() > indent && line.size() + 1 + word.size() > kHelpWidth) {
      break_line();
      line.resize(indent, ' ');
    }
    line += (line.size() > indent ? " " : "") + word;
  }
  return done + line + '\n';
}

std::string option_help(const Option& option) {
  std::string lead = "  ";
  if (!option.letter.empty()) lead += dashed_name(option.letter) + ", ";
  lead += spelling_of(option);
  std::string help(option.help);
  if (lead.size() + option.value.size() >= kHelpWidth) {
    lead += " NAME";
    help += ":";
    for (const std::string& choice : split(option.value, '|')) help += " " + choice;
  } else if (!option.value.empty()) {
    lead += fmt::format(" {}", option.value);
  }
  return wrapped(lead, help, kHelpIndent);
}

std::string kernel_list(const std::vector<std::string>& names) {
  std::string text;
  for (const std::string& name : names) text += (text.empty() ? "" : ", ") + name;
  return text;
}

}  // namespace

std::string program_help() {
  std::string text =
      "kperc: K-core percolation with reinforced nodes, by simulation and by theory\n\n"
      "Usage: kperc COMMAND [OPTIONS]\n\nCommands:\n";
  for (const Command& command : all_commands()) {
    text += fmt::format("  {:<12}{}\n", command.name, command.summary);
  }
  return text + R"(
  kperc COMMAND --help    a command's options and examples
  kperc --version         the version, the backends and the GPU architectures
  kperc completion        tab completion for bash: source <(kperc completion)

Examples:
  kperc compare --model er -c 10 -K 3 -p 0:1:0.02 -q 0,0.05,0.2 --plot er.svg
  kperc simulate --graph network.edges -K 4,5,6 -p 0:1:0.05 -q 0.1 -o cores.csv
)";
}

std::string command_help(const Command& command) {
  static constexpr std::pair<OptionGroup, std::string_view> kSections[] = {
      {OptionGroup::kCommand, "Options"},
      {OptionGroup::kNetwork, "Network"},
      {OptionGroup::kModel, "Model"},
      {OptionGroup::kEnsemble, "Ensemble"},
      {OptionGroup::kComputing, "Computing (never changes a result)"},
      {OptionGroup::kOutput, "Output"}};
  std::string text = fmt::format("Usage: kperc {} {}\n\n{}", command.name, command.usage,
                                 wrapped("", command.description, 0));
  for (const auto& [group, title] : kSections) {
    std::string section;
    for (const Option* option : options_of(command)) {
      if (option->group == group) section += option_help(*option);
    }
    if (!section.empty()) text += fmt::format("\n{}:\n{}", title, section);
  }
  if (text.find("VALUES") != std::string::npos) {
    text += "\nVALUES is a number, a list 0,0.05,0.1 or an inclusive range 0:1:0.01.\n";
  }
  text += "\nExamples:\n";
  for (const std::string& example : split(command.examples, '\n')) text += "  " + example + '\n';
  return text;
}

std::string version_text() {
#ifdef KPERC_HAS_MPI
  constexpr std::string_view kMpi = "yes";
#else
  constexpr std::string_view kMpi = "no";
#endif
  const std::vector<std::string> cuda_kernels = cuda_kernel_names();
  const bool cuda = !cuda_kernels.empty();
  return fmt::format("kperc {}\nbackends: {}cpu ({}), reference\nGPU architectures: {}\nMPI: {}\n",
                     version(), cuda ? fmt::format("cuda ({}), ", kernel_list(cuda_kernels)) : "",
                     kernel_list(cpu_kernel_names()),
                     cuda ? cuda_architectures() : "none (built without CUDA)", kMpi);
}

}  // namespace kperc::cli
