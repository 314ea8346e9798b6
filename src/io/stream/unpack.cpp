#include "src/io/stream/unpack.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "src/base/observer.hpp"
#include "src/io/limits.hpp"
#include "src/io/stream/decompress.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

struct ArchiveMember {
  std::string name;
  bool may_be_network = false;
};

std::string_view base_name(std::string_view path) { return path.substr(path.rfind('/') + 1); }

// Collections describe a network in a file of the same name, such as karate.txt beside karate.gml.
bool is_prose(std::string_view text) {
  if (trim(text).find_first_of("<{[*") == 0) return false;
  std::size_t lines = 0;
  std::size_t words = 0;
  std::size_t small_words = 0;
  for (std::string_view line; !(line = take_content_line(text)).empty(); ++lines) {
    if (contains(line, "\t") || line.ends_with('[')) return false;
    // DIMACS has its comments after a "c".
    if (line.starts_with("c ")) continue;
    for (; !line.empty(); ++words) {
      const std::string word = lower_case(take_word(line));
      small_words += is_one_of(word, "the of and is are in to this from by for with as it") ? 1 : 0;
    }
  }
  return words >= 4 * lines && 10 * small_words > words;
}

template <typename Test>
std::vector<std::size_t> members_where(const std::vector<ArchiveMember>& members, Test test) {
  std::vector<std::size_t> found;
  for (std::size_t index = 0; index < members.size(); ++index) {
    if (test(members[index])) found.push_back(index);
  }
  return found;
}

// False for a readme, a licence, a picture or a table of nodes. `head` is the start of its content.
bool may_be_network(std::string_view name, std::string_view head) {
  const std::string base = lower_case(base_name(name));
  if (base.starts_with('.') || contains(name, "__MACOSX/")) return false;
  for (const char* part : {"readme", "read_me", "read me", "license", "licence"}) {
    if (contains(base, part)) return false;
  }
  // KONECT has meta.* and ent.* beside out.*, and Netzschleuder nodes.csv beside edges.csv.
  const bool aside = is_one_of(base.substr(0, base.find('.')),
                               "copying citation changelog notice authors manifest md5sums "
                               "sha256sums meta metadata ent rel gprops nodes vertices");
  const bool document =
      is_one_of(format_extension(base),
                "md rst html htm pdf doc docx rtf tex bib cff png jpg jpeg gif svg "
                "py r m ipynb sh yml yaml ini db md5 nodes node_labels clu vec");
  return !aside && !document && !head.empty() && !is_prose(head);
}

// The member that `asked` names, or else the only network; otherwise the fault lists them.
std::size_t choose_member(const std::vector<ArchiveMember>& members, std::string_view asked) {
  if (members.empty()) throw InputFault("the archive holds no file");
  auto found = members_where(members, [&](const ArchiveMember& member) {
    return asked.empty() ? member.may_be_network || members.size() == 1 : member.name == asked;
  });
  if (found.empty() && !asked.empty()) {
    found = members_where(members, [&](const ArchiveMember& member) {
      return member.name.ends_with(fmt::format("/{}", asked));
    });
  }
  if (found.size() == 1) return found[0];

  const std::string cause = found.size() > 1
                                ? fmt::format("{} files that could be meant", found.size())
                            : asked.empty() ? "no file that looks like a network"
                                            : "no member " + excerpt(asked);
  if (found.empty()) found = members_where(members, [](const ArchiveMember&) { return true; });
  constexpr std::size_t kListedMembers = 40;
  std::string list;
  for (std::size_t index = 0; index < std::min(found.size(), kListedMembers); ++index) {
    const std::string& name = members[found[index]].name;
    list += fmt::format("{0}--member {1}{2}{1}", index == 0 ? "" : ", ",
                        contains(name, " ") ? "\"" : "", name);
  }
  throw InputFault("the archive has {}; extract one, or choose a network with {}{}", cause, list,
                   found.size() > kListedMembers ? ", ..." : "");
}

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
      throw InputFault(
          "the file expands past the limit of {} MiB and {} times its size without yielding links; "
          "if it is sound, extract it first",
          kFreeExpansionBytes >> 20, kExpansionPerPackedByte);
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
        throw InputFault("the file is compressed more than the limit of {} times",
                         kMaxCompressionLayers);
      }
      if (compression.empty()) {
        enter_archive(archive, result_.member.empty() ? member : "");
      } else {
        result_.layers.emplace_back(compression);
        add(since_origin_.emplace_back(Layer{compression}));
      }
    }
    if (!member.empty() && result_.member.empty())
      throw UsageError("--member applies to a zip or tar archive, and the file is neither");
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
