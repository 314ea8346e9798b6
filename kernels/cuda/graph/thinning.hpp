#pragma once

#include "kernels/cuda/graph/device_graph.hpp"
#include "kernels/model/stream.hpp"

namespace kperc::gpu {

// The graphs of a `Thinning`, from the instance of `first`: the same links, in the same order, as
// the host's.
LinkList thin_links(Device& device, Array<Link> whole, std::uint32_t kept, GraphShape shape,
                    Stream first);

}  // namespace kperc::gpu
