#include "src/io/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <charconv>
#include <climits>
#include <optional>
#include <system_error>
#include <utility>

#include "kperc/error.hpp"

namespace kperc {
namespace {

constexpr std::size_t kWriteBufferBytes = std::size_t{1} << 18;
constexpr int kMaxSymbolicLinks = 40;

// With its slash; empty for a bare name.
std::string folder_of(const std::string& path) { return path.substr(0, path.rfind('/') + 1); }

// Reopening /dev/stdout would truncate a file that the shell opened for appending.
std::optional<int> descriptor_named_by(std::string_view path) {
  if (path == "-" || path == "/dev/stdout") return STDOUT_FILENO;
  if (path == "/dev/stderr") return STDERR_FILENO;
  for (const std::string_view folder : {"/dev/fd/", "/proc/self/fd/"}) {
    if (!path.starts_with(folder)) continue;
    int descriptor = 0;
    const char* end = path.data() + path.size();
    const auto parsed = std::from_chars(path.data() + folder.size(), end, descriptor);
    if (parsed.ec == std::errc() && parsed.ptr == end) return descriptor;
  }
  return std::nullopt;
}

// The end of a chain of links, which need not exist yet.
std::string follow_links(std::string path) {
  std::array<char, PATH_MAX> text{};
  for (int hop = 0; hop < kMaxSymbolicLinks && !descriptor_named_by(path); ++hop) {
    const ssize_t length = readlink(path.c_str(), text.data(), text.size());
    if (length <= 0) break;
    path = text[0] == '/' ? "" : folder_of(path);
    path.append(text.data(), static_cast<std::size_t>(length));
  }
  return path;
}

// Short, so that it fits wherever the target's name does.
std::string temporary_beside(const std::string& target) {
  static std::atomic<unsigned> serial{0};
  return fmt::format("{}.kperc-{}-{}.tmp", folder_of(target), getpid(), serial++);
}

std::string path_of_descriptor(int descriptor) {
  return fmt::format("/proc/self/fd/{}", descriptor);
}

// Some file systems cannot sync a folder, and a folder may be writable without being readable.
int sync_folder_of(const std::string& path) {
  const int folder = open((folder_of(path) + ".").c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0) return 0;
  const int error_number = fsync(folder) == 0 || errno == EINVAL || errno == ENOTSUP ? 0 : errno;
  close(folder);
  return error_number;
}

std::string cause_of_write_error(int error_number) {
  std::string cause = std::generic_category().message(error_number);
  if (error_number == ENOSPC) return fmt::format("the disk is full ({})", cause);
  if (error_number == ENOENT) return fmt::format("its folder does not exist ({})", cause);
  return cause;
}

}  // namespace

AtomicFile::AtomicFile(std::string path) : path_(std::move(path)) {
  if (path_.empty()) throw UsageError("the name of an output file is empty");
  const std::string target = follow_links(path_);
  if (const auto inherited = descriptor_named_by(target)) {
    descriptor_ = fcntl(*inherited, F_DUPFD_CLOEXEC, 0);
    if (descriptor_ < 0) fail(errno);
    return;
  }
  struct stat existing {};
  const bool exists = stat(path_.c_str(), &existing) == 0;
  if (!exists && errno != ENOENT) fail(errno);
  if (exists && !S_ISREG(existing.st_mode)) {
    descriptor_ = open(path_.c_str(), O_WRONLY | O_CLOEXEC | O_NOCTTY);
    if (descriptor_ < 0) fail(errno);
    return;
  }
  // A rename would get past the protection of a read-only file.
  if (exists && faccessat(AT_FDCWD, path_.c_str(), W_OK, AT_EACCESS) != 0) fail(errno);
  target_ = target;
  open_temporary();
  if (exists) {
    // Only root can keep another owner, and some file systems have neither owners nor modes.
    [[maybe_unused]] const bool kept = fchown(descriptor_, existing.st_uid, existing.st_gid) == 0 ||
                                       fchown(descriptor_, geteuid(), existing.st_gid) == 0;
    fchmod(descriptor_, existing.st_mode & 0777);
  }
}

AtomicFile::AtomicFile(AtomicFile&& other) noexcept
    : path_(std::move(other.path_)),
      target_(std::move(other.target_)),
      temporary_(std::exchange(other.temporary_, {})),
      buffer_(std::move(other.buffer_)),
      descriptor_(std::exchange(other.descriptor_, -1)) {}

AtomicFile::~AtomicFile() { discard(); }

void AtomicFile::open_temporary() {
#ifdef O_TMPFILE
  // A file without a name leaves nothing behind when the process is killed.
  descriptor_ = open((folder_of(target_) + ".").c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor_ >= 0 && access(path_of_descriptor(descriptor_).c_str(), F_OK) == 0) return;
  discard();
#endif
  while (descriptor_ < 0) {
    const std::string name = temporary_beside(target_);
    descriptor_ = open(name.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
    if (descriptor_ >= 0) {
      temporary_ = name;
    } else if (errno != EEXIST) {
      fail(errno);
    }
  }
}

void AtomicFile::name_temporary() {
  const std::string unnamed = path_of_descriptor(descriptor_);
  while (temporary_.empty()) {
    const std::string name = temporary_beside(target_);
    if (linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0) {
      temporary_ = name;
    } else if (errno != EEXIST) {
      fail(errno);
    }
  }
}

void AtomicFile::write(std::string_view bytes) {
  if (buffer_.size() + bytes.size() < kWriteBufferBytes) {
    buffer_ += bytes;
    return;
  }
  write_through(buffer_);
  buffer_.clear();
  write_through(bytes);
}

void AtomicFile::write_through(std::string_view bytes) {
  // After a failure the descriptor is closed, so a file with a hole can never be committed.
  if (descriptor_ < 0) fail(EBADF);
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(written));
    } else if (errno == EAGAIN) {
      pollfd writable{descriptor_, POLLOUT, 0};
      poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      fail(errno);
    }
  }
}

void AtomicFile::commit() {
  write_through(buffer_);
  buffer_.clear();
  if (!target_.empty()) {
    if (fsync(descriptor_) != 0 && errno != EINVAL) fail(errno);
    name_temporary();
  }
  if (close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) fail(errno);
  if (target_.empty()) return;
  if (rename(temporary_.c_str(), target_.c_str()) != 0) fail(errno);
  temporary_.clear();
  if (const int error_number = sync_folder_of(target_)) fail(error_number);
}

void AtomicFile::fail(int error_number) {
  discard();
  throw Error(fmt::format("cannot write {}: {}", path_ == "-" ? "standard output" : path_,
                          cause_of_write_error(error_number)));
}

void AtomicFile::discard() noexcept {
  if (descriptor_ >= 0) close(std::exchange(descriptor_, -1));
  if (!temporary_.empty()) unlink(temporary_.c_str());
  temporary_.clear();
}

void write_file(const std::string& path, std::string_view bytes) {
  AtomicFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace kperc
