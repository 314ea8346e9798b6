#include "src/plot/gnuplot.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zlib.h>

#include <array>
#include <cerrno>
#include <cmath>
#include <csignal>
#include <cstring>
#include <filesystem>

#include "kperc/error.hpp"
#include "src/io/atomic_file.hpp"
#include "src/io/text.hpp"
#include "src/plot/gnuplot_script.hpp"
#include "src/table/display.hpp"

namespace kperc {
namespace {

// A file in memory that a child process writes to. Unlike a pipe, it cannot fill up.
class Capture {
 public:
  Capture() : descriptor_(memfd_create("gnuplot", MFD_CLOEXEC)) {
    if (descriptor_ < 0) throw Error(fmt::format("cannot run gnuplot: {}", std::strerror(errno)));
  }
  ~Capture() { close(descriptor_); }
  Capture(const Capture&) = delete;
  Capture& operator=(const Capture&) = delete;

  [[nodiscard]] int descriptor() const { return descriptor_; }

  [[nodiscard]] std::string text() const {
    std::string bytes;
    std::array<char, 65536> block{};
    ssize_t count = 0;
    while ((count = pread(descriptor_, block.data(), block.size(), bytes.size())) > 0) {
      bytes.append(block.data(), count);
    }
    return bytes;
  }

 private:
  int descriptor_;
};

// Returns what it printed. No shell is involved, and the user's own start-up file is not read.
std::string run_gnuplot(std::vector<std::string> arguments, const std::string& folder) {
  arguments.insert(arguments.begin(), {"gnuplot", "--default-settings"});
  std::vector<char*> argv(arguments.size() + 1);
  for (std::size_t i = 0; i < arguments.size(); ++i) argv[i] = arguments[i].data();

  const Capture output;
  const Capture messages;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, output.descriptor(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, messages.descriptor(), STDERR_FILENO);
  if (!folder.empty()) posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  pid_t child = 0;
  const int error = posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT) {
    throw Error(
        "plots need gnuplot, which is not on the PATH; on Debian and Ubuntu, install gnuplot-nox");
  }
  if (error != 0) throw Error(fmt::format("cannot run gnuplot: {}", std::strerror(error)));

  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  if (WIFSIGNALED(status) && (WTERMSIG(status) == SIGINT || WTERMSIG(status) == SIGTERM)) {
    throw Interrupted();
  }
  if (status != 0) {
    // The cause is the last line, after an echo of the command.
    const std::string text = messages.text();
    const std::string_view lines = trim(text);
    const std::string_view cause = trim(lines.substr(lines.find_last_of('\n') + 1));
    throw Error(fmt::format("gnuplot failed: {}", cause.empty() ? "it gave no reason" : cause));
  }
  return output.text();
}

// gnuplot leaves out the chunk that gives a PNG its size on paper. It goes after the header.
void add_resolution(std::string& png) {
  constexpr std::size_t kAfterHeader = 33;
  if (!png.starts_with("\x89PNG") || png.size() < kAfterHeader ||
      png.find("pHYs") < png.find("IDAT"))
    return;
  const auto word = [](unsigned long value) {
    std::string bytes;
    for (const int shift : {24, 16, 8, 0}) bytes += static_cast<char>(value >> shift);
    return bytes;
  };
  const std::string per_metre = word(std::lround(kPngDotsPerInch / 0.0254));
  const std::string chunk = "pHYs" + per_metre + per_metre + '\1';
  const uLong check = crc32(0, reinterpret_cast<const Bytef*>(chunk.data()), chunk.size());
  png.insert(kAfterHeader, word(chunk.size() - 4) + chunk + word(check));
}

}  // namespace

void require_gnuplot(const std::string& picture) {
  run_gnuplot({"-e", "set terminal " + gnuplot_terminal(picture)}, "");
}

std::vector<std::string> files_of_figure(const std::string& picture) {
  return {picture, picture + ".gp", picture + ".dat"};
}

void save_figure(const Figure& figure, const std::string& picture) {
  const std::filesystem::path path(picture);
  const std::vector<std::string> files = files_of_figure(picture);
  const std::vector<std::string> names = files_of_figure(path.filename().string());
  const GnuplotFiles text = gnuplot_files(figure, names[0], names[2]);
  write_file(files[1], text.script);
  write_file(files[2], text.data);
  std::string drawn =
      run_gnuplot({"-e", "to_stdout = 1", "./" + names[1]}, path.parent_path().string());
  if (drawn.empty()) throw Error("gnuplot failed: it drew nothing");
  add_resolution(drawn);
  write_file(picture, drawn);
}

}  // namespace kperc
