#include "src/cli/program.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <new>

#include "kperc/error.hpp"
#include "src/base/observer.hpp"
#include "src/cli/arguments.hpp"
#include "src/cli/console.hpp"
#include "src/cli/help.hpp"
#include "src/cli/signals.hpp"
#include "src/cli/table_output.hpp"
#include "src/cluster/cluster.hpp"
#include "src/commands/lookup.hpp"
#include "src/commands/paths.hpp"
#include "src/plot/gnuplot.hpp"

namespace kperc::cli {
namespace {

constexpr int kFailed = 1;
constexpr int kBadUsage = 2;
constexpr int kInterrupted = 130;

// A closed standard stream would lend its number to the next file opened, which would then receive
// notes or results. Opened the wrong way round, it keeps its number and still fails.
void occupy_closed_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

// What is asked of the program itself, such as its help; nothing for a command that should run.
std::optional<std::string> text_asked_for(std::span<const std::string> words) {
  const auto is_help = [](const std::string& word) { return word == "--help" || word == "-h"; };
  const std::string& first = words[0];
  if (first == "help" || is_help(first)) {
    const bool of_command = words.size() > 1 && !is_help(words[1]) && words[1] != "help" &&
                            words[1] != "version" && words[1] != "completion";
    return of_command ? command_help(find_command(words[1])) : program_help();
  }
  const auto end = std::find(words.begin(), words.end(), "--");
  const bool help = std::any_of(words.begin(), end, is_help);
  if (first == "completion" || first == "version" || first == "--version" || first == "-V") {
    if (help) return program_help();
    if (words.size() > 1 && (first != "completion" || words.size() > 2 || words[1] != "bash")) {
      throw UsageError(fmt::format("unexpected argument '{}' after {}", words.back(), first));
    }
    return first == "completion" ? bash_completion() : version_text();
  }
  if (help) return command_help(find_command(first));
  return std::nullopt;
}

void draw_plot(const Request& request, Settings settings, const FigureMaker& figure,
               const Table& table) {
  // What the plot computes is not news.
  settings.observer = {.stop = settings.observer.stop};
  try {
    save_figure(restyled(figure(settings, table), request.style), request.plot);
  } catch (const Interrupted&) {
    throw;
  } catch (const Error& error) {
    throw Error(fmt::format("the results were written, but {} was not drawn: {}", request.plot,
                            error.what()));
  }
  const std::vector<std::string> files = files_of_figure(request.plot);
  note(request.parameters.observer,
       fmt::format("drew {}; its script is {} and its data {}", files[0], files[1], files[2]));
}

// All that decides what is computed and where it goes. Ranks may differ in how they compute.
std::vector<std::string> parts_of_request(const Command& command, const Request& request) {
  // The same name means another file in another folder.
  const auto path_of = [](const std::string& name) {
    return name == "-" ? name : std::filesystem::absolute(name).string();
  };
  std::vector<std::string> parts;
  for (const auto& [name, value] : request.options) {
    const Option& option = find_option(command, name);
    if (option.group == OptionGroup::kComputing || name == "quiet") continue;
    const bool is_path = option.value == "FILE" || option.value == "DIR";
    parts.push_back(spelling_of(option) + " " + (is_path ? path_of(value) : value));
  }
  std::ranges::sort(parts);
  parts.insert(parts.begin(), std::string(command.name));
  for (const std::string& file : request.files) parts.push_back(path_of(file));
  return parts;
}

// Launchers give standard input to the first rank alone, and each would pick its own random seed.
void share_inputs(Parameters& parameters) {
  if (cluster_size() == 1) return;
  parameters.seed = share_seed(parameters.seed);
  const auto is_input = [](const NamedPath& input) {
    return input.path == "-" || input.path == "/dev/stdin";
  };
  if (std::ranges::any_of(input_files(parameters), is_input))
    share_standard_input(parameters.observer);
}

// `failures` gets those after which the work went on.
int run_command(const Command& command, std::span<const std::string> words, Console& console,
                std::vector<std::string>& failures) {
  const Arguments arguments = split_arguments(command, words);
  Request request = make_request(command, arguments.options);
  request.files = arguments.files;
  Parameters& parameters = request.parameters;
  parameters.observer.stop = &stop_on_signals();
  if (cluster_size() > 1) require_same_request(parts_of_request(command, request));

  std::optional<TableOutput> output;
  if (is_writing_rank()) {
    check_paths(command, request);
    if ((command.takes & kFormatOption) != 0) output.emplace(command, request);
    if (!request.quiet) {
      parameters.observer.note = [&](std::string_view line) { console.note(line); };
      parameters.observer.progress = [&](double fraction) { console.progress(fraction); };
      parameters.observer.status = [&](std::string_view text) { console.status(text); };
    }
  }
  if (command.on_all_ranks != nullptr && command.on_all_ranks(request)) {
    share_inputs(parameters);
  } else if (!is_writing_rank()) {
    return 0;
  }
  std::optional<BrokenPipeDelay> delay;
  if (!request.plot.empty()) delay.emplace();
  // Without its seed the run could never be repeated.
  if (request.random_seed && request.quiet && is_writing_rank()) {
    console.note(fmt::format("seed {}", parameters.seed));
  }

  Settings settings = check_request(command, request);
  settings.late_failure = [&](const Error& error) { failures.emplace_back(error.what()); };
  const Outcome outcome = command.run(request, settings);
  console.clear_progress();
  if (!output || !outcome.table) return 0;
  std::string path = "-";
  try {
    path = output->write(*outcome.table, outcome, invocation_of(command, request));
  } catch (const Error&) {
    const bool is_piped = request.output.empty() || request.output == "-";
    if (!is_piped || !BrokenPipeDelay::happened()) throw;
  }
  if (!outcome.closing.empty()) note(parameters.observer, outcome.closing);
  if (outcome.table->partial) {
    console.note(fmt::format("kperc: interrupted; the results {} are partial{}",
                             path == "-" ? "above" : "in " + path,
                             request.plot.empty() ? "" : " and were not plotted"));
    return kInterrupted;
  }
  if (!request.plot.empty()) draw_plot(request, settings, outcome.figure, *outcome.table);
  return 0;
}

int report_failure(Console& console, const std::string& cause, int status) {
  console.clear_progress();
  abort_cluster("kperc: " + cause, status);
  console.note("kperc: " + cause);
  return status;
}

}  // namespace

int run_program(int argc, const char* const* argv) {
  occupy_closed_streams();
  const std::vector<std::string> words(argv + std::min(argc, 1), argv + argc);
  Console console;
  if (words.empty()) {
    console.note(program_help());
    return kBadUsage;
  }
  std::optional<Cluster> cluster;
  std::string help = "kperc --help";
  try {
    cluster.emplace();
    if (const std::optional<std::string> text = text_asked_for(words)) {
      require_same_request(words);
      if (is_writing_rank()) write_file("-", *text);
      return 0;
    }
    const Command& command = find_command(words[0]);
    help = fmt::format("kperc {} --help", command.name);
    std::vector<std::string> failures;
    const int status = run_command(command, std::span(words).subspan(1), console, failures);
    for (const std::string& failure : failures) console.note("kperc: " + failure);
    return status == 0 && !failures.empty() ? kFailed : status;
  } catch (const Interrupted&) {
    if (is_writing_rank()) console.note("kperc: interrupted");
    return kInterrupted;
  } catch (const UsageError& error) {
    return report_failure(console, fmt::format("{}\nSee '{}'.", error.what(), help), kBadUsage);
  } catch (const std::bad_alloc&) {
    return report_failure(
        console, "out of memory; try --max-memory, a smaller graph or fewer points", kFailed);
  } catch (const std::exception& error) {
    return report_failure(console, error.what(), kFailed);
  }
}

}  // namespace kperc::cli
