// Standard error: notes, and a progress bar when it is a terminal.
#pragma once

#include <chrono>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

namespace kperc::cli {

class Console {
 public:
  Console();
  ~Console();
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  void note(std::string_view line);
  void progress(double fraction);
  // Shown beside the bar.
  void status(std::string_view words);
  void clear_progress();

 private:
  using Clock = std::chrono::steady_clock;

  void erase_bar();

  std::mutex mutex_;
  bool terminal_;
  bool bar_shown_ = false;
  std::string status_;
  // Time left is judged from the first report on, since a resumed run does not start at zero.
  std::optional<double> first_fraction_;
  double last_fraction_ = 0;
  Clock::time_point first_time_;
  Clock::time_point drawn_time_;
};

// Such as "[#####     ]  50%  1:05 left  best n_g 0.25", in at most `width` columns.
std::string progress_line(double fraction, std::optional<double> seconds_left,
                          std::string_view status, int width);

}  // namespace kperc::cli
