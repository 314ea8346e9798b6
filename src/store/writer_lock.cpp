#include "src/store/writer_lock.hpp"

#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "kperc/error.hpp"
#include "src/base/observer.hpp"

namespace kperc {
namespace {

constexpr int kLongestLinkChain = 40;

bool still_has_its_name(const OpenFile& file) {
  struct stat held {};
  struct stat named {};
  return fstat(file.descriptor(), &held) == 0 && stat(file.name().c_str(), &named) == 0 &&
         held.st_ino == named.st_ino;
}

}  // namespace

std::string lock_path(const std::string& checkpoint) {
  std::filesystem::path path = resolve_links(checkpoint);
  return path.replace_filename(fmt::format(".{}.lock", path.filename().string()));
}

WriterLock::WriterLock(const std::string& checkpoint, const Observer& observer) {
  const std::string path = lock_path(checkpoint);
  // The last holder may remove the file between our opening and locking it.
  do {
    file_.emplace(path, OpenFile::Access::kReadWrite);
    if (flock(file_->descriptor(), LOCK_EX | LOCK_NB) == 0) continue;
    if (errno == EWOULDBLOCK) {
      throw Error(fmt::format("checkpoint {} is in use: another kperc is writing it", checkpoint));
    }
    note(observer, fmt::format("the file system of {} has no locks, so take care that no second "
                               "run writes it",
                               checkpoint));
    return;
  } while (!still_has_its_name(*file_));
}

WriterLock::~WriterLock() {
  if (file_) unlink(file_->name().c_str());
}

std::filesystem::path resolve_links(const std::string& path) {
  std::filesystem::path end = path;
  for (int hop = 0; hop < kLongestLinkChain; ++hop) {
    std::error_code not_a_link;
    const std::filesystem::path next = std::filesystem::read_symlink(end, not_a_link);
    if (not_a_link) break;
    end = end.parent_path() / next;
  }
  return end;
}

}  // namespace kperc
