#include "src/commands/paths.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "kperc/error.hpp"
#include "src/commands/lookup.hpp"
#include "src/io/atomic_file.hpp"
#include "src/plot/gnuplot.hpp"
#include "src/store/journal.hpp"
#include "src/store/writer_lock.hpp"

namespace kperc {
namespace {

std::vector<NamedPath> outputs_of(const Command& command, const Request& request) {
  std::vector<NamedPath> outputs{{"-o", request.output},
                                 {"--samples", request.parameters.samples},
                                 {"--avalanches", request.parameters.avalanches},
                                 {"--checkpoint", request.parameters.checkpoint}};
  if (request.output.empty() && (command.takes & kOutputOption) != 0 && !request.wants_table)
    outputs[0] = {"the results", "-"};
  if (const std::string& checkpoint = request.parameters.checkpoint; !checkpoint.empty()) {
    outputs.push_back({"the journal of --checkpoint", journal_path(checkpoint)});
    outputs.push_back({"the lock of --checkpoint", lock_path(checkpoint)});
  }
  if (!request.plot.empty()) {
    for (const std::string& file : files_of_figure(request.plot))
      outputs.push_back({"--plot", file});
  }
  std::erase_if(outputs, [](const NamedPath& output) { return output.path.empty(); });
  return outputs;
}

// Equal for all names of one file, whether or not it exists yet. Empty for a device such as
// /dev/null, which options may share. "-" stands for the descriptor `stream`.
std::string identity_of(const std::string& path, int stream) {
  struct stat status {};
  if ((path == "-" ? fstat(stream, &status) : stat(path.c_str(), &status)) == 0) {
    if (S_ISCHR(status.st_mode) || S_ISSOCK(status.st_mode)) return "";
    return fmt::format("{}:{}", status.st_dev, status.st_ino);
  }
  namespace fs = std::filesystem;
  std::error_code ignored;
  fs::path target = fs::absolute(path, ignored);
  constexpr int kMostLinks = 40;
  for (int link = 0; link < kMostLinks && fs::is_symlink(target, ignored); ++link) {
    target = target.parent_path() / fs::read_symlink(target, ignored);
  }
  return fs::weakly_canonical(target, ignored).string();
}

bool same_file(const NamedPath& output, const NamedPath& other, int other_stream) {
  if (other_stream == STDOUT_FILENO && output.path == "-" && other.path == "-") return true;
  const std::string identity = identity_of(output.path, STDOUT_FILENO);
  return !identity.empty() && identity == identity_of(other.path, other_stream);
}

std::string shown_path(const NamedPath& output) {
  return output.path == "-" ? "standard output" : "'" + output.path + "'";
}

}  // namespace

void check_paths(const Command& command, const Request& request) {
  std::vector<NamedPath> inputs = input_files(request.parameters);
  for (const std::string& file : request.files) {
    inputs.push_back({std::string(command.name), file});
    if (const std::string journal = journal_path(file); access(journal.c_str(), F_OK) == 0)
      inputs.push_back({std::string(command.name), journal});
  }
  std::vector<NamedPath> outputs = outputs_of(command, request);
  // Any other option that names a file.
  for (const auto& [name, path] : request.options) {
    const Option& option = find_option(command, name);
    const std::string spelling = spelling_of(option);
    if (option.value != "FILE" || name == "output" ||
        std::ranges::count(outputs, spelling, &NamedPath::option) > 0)
      continue;
    (option.group == OptionGroup::kOutput ? outputs : inputs).push_back({spelling, path});
  }
  for (auto output = outputs.begin(); output != outputs.end(); ++output) {
    for (const NamedPath& input : inputs) {
      if (!same_file(*output, input, STDIN_FILENO)) continue;
      throw UsageError(fmt::format("{} would overwrite {}, the input of {}", output->option,
                                   shown_path(*output), input.option));
    }
    for (auto other = outputs.begin(); other != output; ++other) {
      if (!same_file(*output, *other, STDOUT_FILENO)) continue;
      throw UsageError(fmt::format("{} and {} would both be written to {}", other->option,
                                   output->option, shown_path(*output)));
    }
  }
  if (request.plot.empty()) return;
  require_gnuplot(request.plot);
  for (const std::string& file : files_of_figure(request.plot)) const AtomicFile trial(file);
}

}  // namespace kperc
