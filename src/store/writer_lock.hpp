#pragma once

#include <optional>
#include <string>

#include "kperc/observer.hpp"
#include "src/store/open_file.hpp"

namespace kperc {

// Keeps a second run away from a checkpoint. Saving replaces the checkpoint, so the lock is on a
// hidden file beside it. The system releases it however the process ends.
class WriterLock {
 public:
  WriterLock(const std::string& checkpoint, const Observer& observer);
  ~WriterLock();
  WriterLock(const WriterLock&) = delete;
  WriterLock& operator=(const WriterLock&) = delete;

 private:
  std::optional<OpenFile> file_;
};

std::string lock_path(const std::string& checkpoint);

// The file that `path` leads to through any symbolic links. It need not exist.
std::filesystem::path resolve_links(const std::string& path);

}  // namespace kperc
