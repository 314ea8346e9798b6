#include "src/cli/console.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "src/table/display.hpp"

namespace kperc::cli {
namespace {

constexpr std::chrono::milliseconds kRedrawInterval{100};

int terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string clock_text(double seconds) {
  const long whole = std::lround(std::ceil(std::min(seconds, 1e9)));
  if (whole < 3600) return fmt::format("{}:{:02}", whole / 60, whole % 60);
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace

Console::Console() : terminal_(isatty(STDERR_FILENO) == 1) {}

Console::~Console() { erase_bar(); }

void Console::note(std::string_view line) {
  const std::lock_guard lock(mutex_);
  erase_bar();
  std::fputs((printable(line, true) + '\n').c_str(), stderr);
}

void Console::progress(double fraction) {
  if (!terminal_) return;
  const std::lock_guard lock(mutex_);
  const Clock::time_point now = Clock::now();
  if (!first_fraction_ || fraction < last_fraction_) {
    first_fraction_ = fraction;
    first_time_ = now;
  }
  last_fraction_ = fraction;
  if (bar_shown_ && now - drawn_time_ < kRedrawInterval) return;

  std::optional<double> seconds_left;
  if (fraction > *first_fraction_) {
    const std::chrono::duration<double> elapsed = now - first_time_;
    seconds_left = elapsed.count() * (1 - fraction) / (fraction - *first_fraction_);
  }
  const std::string line = progress_line(fraction, seconds_left, status_, terminal_width() - 1);
  std::fputs(("\r" + line + "\033[K").c_str(), stderr);
  bar_shown_ = true;
  drawn_time_ = now;
}

void Console::status(std::string_view words) {
  const std::lock_guard lock(mutex_);
  status_ = words;
}

void Console::clear_progress() {
  const std::lock_guard lock(mutex_);
  erase_bar();
}

void Console::erase_bar() {
  if (bar_shown_) std::fputs("\r\033[K", stderr);
  bar_shown_ = false;
}

std::string progress_line(double fraction, std::optional<double> seconds_left,
                          std::string_view status, int width) {
  const double done = std::clamp(fraction, 0.0, 1.0);
  const int cells = std::clamp(width - 27 - static_cast<int>(status.size()), 0, 40);
  std::string bar(static_cast<std::size_t>(done * cells), '#');
  bar.resize(cells, '.');
  std::string line = fmt::format("[{}] {:3}%", bar, static_cast<int>(100 * done));
  if (seconds_left) line += fmt::format("  {} left", clock_text(std::max(*seconds_left, 0.0)));
  if (!status.empty()) line += fmt::format("  {}", status);
  return line.substr(0, std::max(width, 0));
}

}  // namespace kperc::cli
