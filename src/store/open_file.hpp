#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>

namespace kperc {

// A file that is read and written in place. Every failure is an `Error` that names it and the
// cause.
class OpenFile {
 public:
  enum class Access { kRead, kReadWrite };

  // With `kReadWrite` a missing file is created.
  OpenFile(const std::string& path, Access access);
  // It vanishes with the process. `name` stands for it in messages.
  static OpenFile nameless(const std::filesystem::path& folder, std::string name);
  OpenFile(OpenFile&& other) noexcept;
  OpenFile& operator=(OpenFile&&) = delete;
  ~OpenFile();

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] std::uint64_t size() const;

  // Fills all of `bytes`.
  void read_at(std::uint64_t offset, std::span<char> bytes) const;
  void write_at(std::uint64_t offset, std::string_view bytes) const;
  void truncate(std::uint64_t length) const;
  void sync() const;

 private:
  OpenFile(std::string name, int descriptor);
  [[noreturn]] void fail(std::string_view verb) const;

  std::string name_;
  int descriptor_;
};

}  // namespace kperc
