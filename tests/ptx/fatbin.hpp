// Finding PTX in what nvcc embeds in a program.
#pragma once

#include <string_view>

namespace kperc::ptx {

struct Image {
  int architecture = 0;
  std::string_view ptx;
};

// The newest PTX that a GPU of `architecture` can run, as the driver would choose; empty if none.
// `wrapper` is the argument of __cudaRegisterFatBinary.
Image find_image(const void* wrapper, int architecture);

}  // namespace kperc::ptx
