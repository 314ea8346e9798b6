// Choosing an instruction's handler from its opcode.
#pragma once

#include <algorithm>
#include <initializer_list>

#include "tests/ptx/warp.hpp"

namespace kperc::ptx {

// The parts of an opcode. A decoder takes those it understands, and any left over are a fault.
class Opcode {
 public:
  explicit Opcode(const std::string& text);

  bool take(std::string_view part) {
    const auto found = std::find(parts_.begin(), parts_.end(), part);
    return found != parts_.end() && (parts_.erase(found), true);
  }
  bool take_any(std::initializer_list<std::string_view> choices) {
    return std::ranges::any_of(choices, [&](std::string_view part) { return take(part); });
  }
  // Takes the last part as an integer type, and returns `choose(T{})`, or null for other types.
  template <class Choose>
  Handler with_type(Choose choose) {
    if (parts_.empty()) return nullptr;
    const std::string type = parts_.back();
    parts_.pop_back();
    if (type == "u8" || type == "b8" || type == "pred") return choose(std::uint8_t{});
    if (type == "u16" || type == "b16") return choose(std::uint16_t{});
    if (type == "u32" || type == "b32") return choose(std::uint32_t{});
    if (type == "u64" || type == "b64") return choose(std::uint64_t{});
    if (type == "s8") return choose(std::int8_t{});
    if (type == "s16") return choose(std::int16_t{});
    if (type == "s32") return choose(std::int32_t{});
    if (type == "s64") return choose(std::int64_t{});
    return nullptr;
  }
  bool used_up() const { return parts_.empty(); }

  std::string stem;

 private:
  std::vector<std::string> parts_;
};

// Each returns null for an instruction that is not its own.
Handler decode_arithmetic(Opcode& opcode, Instruction& instruction);
Handler decode_access(Opcode& opcode, Instruction& instruction);
Handler decode_control(Opcode& opcode, Instruction& instruction);

}  // namespace kperc::ptx
