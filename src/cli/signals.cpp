#include "src/cli/signals.hpp"

#include <unistd.h>

#include <csignal>
#include <ctime>

namespace kperc::cli {
namespace {

std::atomic<bool> stop_flag{false};
std::atomic<long> first_signal_ms{0};

void on_stop_signal(int signal) {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const long now_ms = now.tv_sec * 1000 + now.tv_nsec / 1'000'000;
  // Launchers such as `timeout` deliver one signal twice, which must not cost the results.
  long first_ms = 0;
  const bool first = first_signal_ms.compare_exchange_strong(first_ms, now_ms);
  if (!first && signal == SIGINT && now_ms - first_ms > 1000) _exit(130);
  stop_flag = true;
}

void mask_broken_pipes(int how) {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGPIPE);
  pthread_sigmask(how, &signals, nullptr);
}

}  // namespace

BrokenPipeDelay::BrokenPipeDelay() { mask_broken_pipes(SIG_BLOCK); }

BrokenPipeDelay::~BrokenPipeDelay() { mask_broken_pipes(SIG_UNBLOCK); }

bool BrokenPipeDelay::happened() {
  sigset_t pending;
  return sigpending(&pending) == 0 && sigismember(&pending, SIGPIPE) == 1;
}

const std::atomic<bool>& stop_on_signals() {
  // Without SA_RESTART, so that a read which waits on a terminal or a pipe ends too.
  struct sigaction action {};
  action.sa_handler = on_stop_signal;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  // A write past the limit on file size then fails with a message, like one to a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  return stop_flag;
}

}  // namespace kperc::cli
