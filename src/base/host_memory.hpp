#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace kperc {

// Bytes this process can still take, under the machine's, its control group's and its own limits.
std::uint64_t available_host_memory();

// For people to read, such as "1.5 GiB".
std::string format_bytes(double bytes);

// Throws an `Error` that says `what` needs more memory than there is, or than --max-memory allows
// if `limit` is not zero.
void require_host_memory(double bytes, std::string_view what, std::uint64_t limit = 0);

}  // namespace kperc
