#include "src/io/stream/unpack.hpp"

#include <fmt/format.h>

#include <utility>

#include "src/base/observer.hpp"
#include "src/io/stream/archive_members.hpp"
#include "src/io/stream/decompress.hpp"
#include "src/io/stream/foreign_files.hpp"
#include "src/io/stream/libarchive_source.hpp"

namespace kperc {
namespace {

// The file's own bytes add to the budget, and those that come out of a layer draw on it.
class MeteredSource final : public ByteSource {
 public:
  MeteredSource(std::shared_ptr<ByteSource> source, std::shared_ptr<ExpansionBudget> budget,
                bool expanded, Observer observer)
      : source_(std::move(source)),
        budget_(std::move(budget)),
        expanded_(expanded),
        observer_(std::move(observer)) {}

 private:
  std::string_view produce() override {
    throw_if_stopped(observer_);
    const std::string_view block = source_->read();
    if (expanded_) {
      budget_->spent += block.size();
    } else {
      budget_->allowed += kExpansionPerPackedByte * block.size();
    }
    if (budget_->spent > budget_->allowed) {
      throw InputFault(fmt::format(
          "the file expands past the limit of {} MiB and {} times its size without yielding links; "
          "if it is sound, extract it first",
          kFreeExpansionBytes >> 20, kExpansionPerPackedByte));
    }
    return block;
  }

  std::shared_ptr<ByteSource> source_;
  std::shared_ptr<ExpansionBudget> budget_;
  bool expanded_;
  Observer observer_;
};

std::string_view archive_of(std::string_view head) {
  using std::string_view_literals::operator""sv;
  if (head.starts_with("PK\x03\x04") || head.starts_with("PK\x05\x06")) return "zip";
  const std::string_view magic = head.substr(std::min<std::size_t>(head.size(), 257));
  return magic.starts_with("ustar\0"sv) || magic.starts_with("ustar  \0"sv) ? "tar" : "";
}

// An archive is passed over twice, since its last member may be a second network.
class Unpacker {
 public:
  Unpacker(std::unique_ptr<ByteSource> file, const Observer& observer) : observer_(observer) {
    restart(std::move(file));
  }

  Unpacked run(const std::string& member) && {
    for (;;) {
      const std::string_view head = result_.source->peek(kSignatureBytes);
      refuse_foreign_bytes(head);
      const std::string_view compression = compression_of(head);
      const std::string_view archive = archive_of(head);
      if (compression.empty() && archive.empty()) break;
      if (result_.layers.size() == kMaxCompressionLayers) {
        throw InputFault(fmt::format("the file is compressed more than the limit of {} times",
                                     kMaxCompressionLayers));
      }
      if (compression.empty()) {
        enter_archive(archive, result_.member.empty() ? member : "");
      } else {
        result_.layers.emplace_back(compression);
        add(since_origin_.emplace_back(Layer{compression}));
      }
    }
    if (!member.empty() && result_.member.empty()) {
      throw UsageError("--member applies to a zip or tar archive, and the file is neither");
    }
    return std::move(result_);
  }

 private:
  struct Layer {
    std::string_view method;
    // From 1, in an archive.
    std::size_t member = 0;
  };

  [[nodiscard]] std::unique_ptr<ByteSource> metered(std::shared_ptr<ByteSource> source,
                                                    bool expanded = true) const {
    return std::make_unique<MeteredSource>(std::move(source), result_.budget, expanded, observer_);
  }

  void restart(std::shared_ptr<ByteSource> origin) {
    result_.budget = std::make_shared<ExpansionBudget>();
    result_.origin = std::move(origin);
    result_.source = metered(result_.origin, false);
    for (const Layer& layer : since_origin_) add(layer);
  }

  void add(const Layer& layer) {
    if (layer.member == 0) {
      result_.source = metered(decompress(std::move(result_.source), layer.method));
      return;
    }
    const std::shared_ptr<MemberSource> archive =
        open_with_libarchive(std::move(result_.source), layer.method);
    // The members before it kept to the budget when they were listed.
    const std::uint64_t spent = result_.budget->spent;
    const std::uint64_t allowed = std::exchange(result_.budget->allowed, std::uint64_t{1} << 62);
    for (std::size_t passed = 0; passed < layer.member; ++passed) archive->next_member();
    *result_.budget = {allowed, spent};
    result_.source = metered(archive);
  }

  std::vector<ArchiveMember> list_members(std::string_view method) {
    const std::shared_ptr<MemberSource> archive =
        open_with_libarchive(std::move(result_.source), method);
    std::vector<ArchiveMember> members;
    std::uint64_t credit = kListedNetworkBytes;
    while (auto name = archive->next_member()) {
      refuse_office_member(*name);
      const auto content = metered(archive);
      const bool network =
          may_be_network(*name, content->peek(kSignatureBytes).substr(0, kSignatureBytes));
      members.push_back({std::move(*name), network});
      // A network earns its expansion only when it is read, so listing gives its text credit.
      for (std::string_view block; !(block = content->read()).empty();) {
        if (!network || credit < block.size() ||
            block.find_first_not_of({" \t\r\n\0", 5}) == block.npos)
          continue;
        credit -= block.size();
        result_.budget->allowed += block.size();
      }
    }
    return members;
  }

  void enter_archive(std::string_view method, const std::string& asked) {
    std::unique_ptr<ByteSource> second_pass = result_.origin->again();
    if (!second_pass) throw InputFault("the archive cannot be read from a pipe; save it first");
    const std::vector<ArchiveMember> members = list_members(method);
    const std::size_t chosen = choose_member(members, asked);
    result_.member = members[chosen].name;
    result_.layers.push_back(fmt::format("{} member {}", method, result_.member));
    since_origin_.push_back({method, chosen + 1});
    restart(std::move(second_pass));
  }

  const Observer& observer_;
  std::vector<Layer> since_origin_;
  Unpacked result_;
};

}  // namespace

Unpacked unpack(std::unique_ptr<ByteSource> file, const std::string& member,
                const Observer& observer) {
  return Unpacker(std::move(file), observer).run(member);
}

}  // namespace kperc
