#include "src/cli/pipes.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "src/base/observer.hpp"
#include "src/store/open_file.hpp"

namespace kperc::cli {
namespace {

// The descriptor `source` then stands for the copy.
void replace_by_copy(int source, const std::string& name, const Observer& observer) {
  const OpenFile copy =
      OpenFile::nameless(std::filesystem::temp_directory_path(), "a copy of " + name);
  std::string block(std::size_t{1} << 16, '\0');
  for (std::uint64_t length = 0;;) {
    const ssize_t count = source < 0 ? -1 : read(source, block.data(), block.size());
    if (count == 0) break;
    throw_if_stopped(observer);
    if (count < 0) throw Error(fmt::format("cannot read {}: {}", name, std::strerror(errno)));
    copy.write_at(length, std::string_view(block).substr(0, count));
    length += count;
  }
  dup2(copy.descriptor(), source);
}

}  // namespace

Parameters keep_piped_network(Parameters& parameters) {
  const auto input = parameters.graph.empty() ? &Parameters::degrees : &Parameters::graph;
  std::string& path = parameters.*input;
  std::error_code ignored;
  const bool standard = path == "-" || path == "/dev/stdin";
  if (standard) {
    replace_by_copy(STDIN_FILENO, "standard input", parameters.observer);
  } else if (std::filesystem::is_fifo(path, ignored)) {
    const int pipe = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    replace_by_copy(pipe, path, parameters.observer);
    path = fmt::format("/dev/fd/{}", pipe);
  }
  Parameters later = parameters;
  // Opened by this name, the copy is read from its start.
  if (standard) later.*input = "/dev/stdin";
  return later;
}

}  // namespace kperc::cli
