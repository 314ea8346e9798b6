#include "src/io/stream/archive_members.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/io/limits.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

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

}  // namespace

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
  throw InputFault(fmt::format("the archive has {}; extract one, or choose a network with {}{}",
                               cause, list, found.size() > kListedMembers ? ", ..." : ""));
}

}  // namespace kperc
