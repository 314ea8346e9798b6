#include "src/store/open_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "kperc/error.hpp"

namespace kperc {

OpenFile::OpenFile(std::string name, int descriptor)
    : name_(std::move(name)), descriptor_(descriptor) {}

OpenFile::OpenFile(const std::string& path, Access access) : OpenFile(path, -1) {
  const bool reading = access == Access::kRead;
  descriptor_ = open(path.c_str(), O_CLOEXEC | (reading ? O_RDONLY : O_RDWR | O_CREAT), 0666);
  if (descriptor_ < 0) fail(reading ? "read" : "write");
}

OpenFile OpenFile::nameless(const std::filesystem::path& folder, std::string name) {
  std::string path = folder / ".kperc-XXXXXX";
  OpenFile file(std::move(name), -1);
  file.descriptor_ = mkostemp(path.data(), O_CLOEXEC);
  if (file.descriptor_ < 0) file.fail("write");
  unlink(path.c_str());
  return file;
}

OpenFile::OpenFile(OpenFile&& other) noexcept
    : name_(std::move(other.name_)), descriptor_(std::exchange(other.descriptor_, -1)) {}

OpenFile::~OpenFile() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::uint64_t OpenFile::size() const {
  struct stat status {};
  if (fstat(descriptor_, &status) != 0) fail("read");
  return status.st_size;
}

void OpenFile::read_at(std::uint64_t offset, std::span<char> bytes) const {
  while (!bytes.empty()) {
    const ssize_t length =
        pread(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (length == 0) throw Error(fmt::format("{} is damaged: it ends early", name_));
    if (length < 0 && errno == EINTR) continue;
    if (length < 0) fail("read");
    bytes = bytes.subspan(length);
    offset += length;
  }
}

void OpenFile::write_at(std::uint64_t offset, std::string_view bytes) const {
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t written =
        pwrite(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    if (written < 0 && errno != EINTR) fail("write");
    if (written > 0) done += written;
  }
}

void OpenFile::truncate(std::uint64_t length) const {
  if (ftruncate(descriptor_, static_cast<off_t>(length)) != 0) fail("write");
}

void OpenFile::sync() const {
  if (fsync(descriptor_) != 0 && errno != EINVAL) fail("write");
}

void OpenFile::fail(std::string_view verb) const {
  const int error_number = errno;
  const std::string cause = std::generic_category().message(error_number);
  throw Error(fmt::format("cannot {} {}: {}", verb, name_,
                          error_number == ENOSPC ? "the disk is full (" + cause + ")" : cause));
}

}  // namespace kperc
