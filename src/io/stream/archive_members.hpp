// Which member of an archive is the network.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace kperc {

struct ArchiveMember {
  std::string name;
  bool may_be_network = false;
};

// False for a readme, a licence, a picture or a table of nodes. `head` is the start of its content.
bool may_be_network(std::string_view name, std::string_view head);

// The member that `asked` names, or else the only network. Otherwise it throws an `InputFault` that
// lists them.
std::size_t choose_member(const std::vector<ArchiveMember>& members, std::string_view asked);

}  // namespace kperc
