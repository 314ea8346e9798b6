#include "src/io/stream/byte_source.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <deque>
#include <system_error>
#include <utility>

#include "src/base/observer.hpp"
#include "src/io/limits.hpp"

namespace kperc {
namespace {

class FileSource final : public ByteSource {
 public:
  FileSource(int descriptor, std::string path, Observer observer)
      : descriptor_(descriptor), path_(std::move(path)), observer_(std::move(observer)) {}
  FileSource(const FileSource&) = delete;
  FileSource& operator=(const FileSource&) = delete;
  ~FileSource() override { close(descriptor_); }

  [[nodiscard]] std::unique_ptr<ByteSource> again() const override {
    return open_file_source(path_, observer_);
  }

 private:
  std::string_view produce() override {
    while (!ended_) {
      throw_if_stopped(observer_);
      // A silent pipe or terminal must not keep the run from being interrupted.
      pollfd readable{descriptor_, POLLIN, 0};
      if (poll(&readable, 1, 100) <= 0) continue;
      const ssize_t length = ::read(descriptor_, block_.data(), block_.size());
      if (length > 0) return {block_.data(), static_cast<std::size_t>(length)};
      ended_ = length == 0;
      if (!ended_ && errno != EINTR && errno != EAGAIN)
        throw InputFault("cannot read on: " + std::generic_category().message(errno));
    }
    return {};
  }

  int descriptor_;
  std::string path_;
  Observer observer_;
  std::string block_ = std::string(kBlockBytes, '\0');
  bool ended_ = false;
};

// A pipe whose bytes are kept for a second reader, unless they grow many before there is one.
class RecordedSource final : public ByteSource {
 public:
  struct Record {
    std::unique_ptr<ByteSource> pipe;
    std::deque<std::string> blocks;
    std::size_t bytes = 0;
    bool given_up = false;
  };

  explicit RecordedSource(std::shared_ptr<Record> record) : record_(std::move(record)) {}

  [[nodiscard]] std::unique_ptr<ByteSource> again() const override {
    return record_->given_up ? nullptr : std::make_unique<RecordedSource>(record_);
  }

 private:
  std::string_view produce() override {
    auto& [pipe, blocks, bytes, given_up] = *record_;
    given_up = given_up ||
               (bytes > kRecordedPipeBytes && record_.use_count() == 1 && next_ == blocks.size());
    if (given_up) {
      blocks.clear();
      return pipe->read();
    }
    if (next_ == blocks.size()) {
      const std::size_t before =
          std::exchange(bytes, bytes + blocks.emplace_back(pipe->read()).size());
      if (before / kRecordedPipeBytes < bytes / kRecordedPipeBytes)
        require_input_memory(2.0 * kRecordedPipeBytes, "holding the input");
    }
    return blocks[next_++];
  }

  std::shared_ptr<Record> record_;
  std::size_t next_ = 0;
};

class MemorySource final : public ByteSource {
 public:
  MemorySource(std::string_view bytes, std::size_t step) : all_(bytes), rest_(bytes), step_(step) {}

  [[nodiscard]] std::unique_ptr<ByteSource> again() const override {
    return open_memory_source(all_, step_);
  }

 private:
  std::string_view produce() override {
    const std::string_view block = rest_.substr(0, step_);
    rest_.remove_prefix(block.size());
    return block;
  }

  std::string_view all_;
  std::string_view rest_;
  std::size_t step_;
};

}  // namespace

std::string_view ByteSource::read() {
  return std::exchange(has_peeked_, false) ? peeked_ : produce();
}

std::string_view ByteSource::peek(std::size_t bytes) {
  if (!std::exchange(has_peeked_, true)) peeked_.clear();
  while (peeked_.size() < bytes) {
    const std::string_view block = produce();
    if (block.empty()) break;
    peeked_ += block;
  }
  return peeked_;
}

std::unique_ptr<ByteSource> open_file_source(const std::string& path, const Observer& observer) {
  const int descriptor = path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                     : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY);
  if (descriptor < 0) {
    const std::string cause = std::generic_category().message(errno);
    throw Error(fmt::format("cannot read {}: {}", path == "-" ? "standard input" : path, cause));
  }
  struct stat status {};
  const bool regular = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
  auto source = std::make_unique<FileSource>(descriptor, path, observer);
  if (S_ISDIR(status.st_mode))
    throw Error(fmt::format("cannot read {}: it is a directory; name a file in it", path));
  if (regular && path != "-") return source;
  using Record = RecordedSource::Record;
  return std::make_unique<RecordedSource>(std::make_shared<Record>(Record{std::move(source)}));
}

std::unique_ptr<ByteSource> open_memory_source(std::string_view bytes, std::size_t step) {
  return std::make_unique<MemorySource>(bytes, step);
}

}  // namespace kperc
