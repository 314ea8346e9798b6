// Integer instructions that touch only registers. A predicate is the lowest bit of its register.
#include <type_traits>

#include "tests/ptx/decode.hpp"

namespace kperc::ptx {
namespace {

// One thread's sources: a, b and c in the instruction's type, and all four as they are stored.
template <class T>
struct Sources {
  using Unsigned = std::make_unsigned_t<T>;
  static constexpr U32 kBits = 8 * sizeof(T);

  T a, b, c;
  Word raw[4];

  static T cut(Word value) { return static_cast<T>(value); }
  Word bits() const { return Unsigned(a); }
};

Word low_ones(Word count) { return count >= 64 ? ~Word{0} : (Word{1} << count) - 1; }

// Idle threads compute too, which lets the loop vectorize, so no formula may trap.
template <class T, class Formula>
void each_thread(Warp& warp, const Instruction& instruction, Mask lanes) {
  const Row &a = warp[instruction.sources[0]], &b = warp[instruction.sources[1]],
            &c = warp[instruction.sources[2]], &d = warp[instruction.sources[3]];
  Row result;
  for (unsigned i = 0; i < kLanes; ++i) {
    result[i] =
        extended(Formula{}(Sources<T>{T(a[i]), T(b[i]), T(c[i]), {a[i], b[i], c[i], d[i]}}));
  }
  warp.write(instruction.results[0], result, lanes);
}

template <class Formula>
Handler typed(Opcode& opcode, Formula /*formula*/) {
  return opcode.with_type([]<class T>(T) -> Handler { return each_thread<T, Formula>; });
}

#define FORMULA(expression) typed(opcode, [](auto x) { return expression; })

template <class T>
T high_half(T a, T b) {
  using Double = std::conditional_t<std::is_signed_v<T>, __int128, unsigned __int128>;
  return T(Double(a) * Double(b) >> 8 * sizeof(T));
}

// PTX leaves division by zero unspecified.
template <class T>
T quotient(T a, T b) {
  return b == 0 ? T(-1) : std::is_signed_v<T> && b == T(-1) ? T(-a) : T(a / b);
}

template <class T>
T shift_right(T a, U32 count) {
  if (count < 8 * sizeof(T)) return a >> count;
  return std::is_signed_v<T> ? a >> (8 * sizeof(T) - 1) : 0;
}

Word joined(Word low, Word high) { return high << 32 | U32(low); }

U32 permute(Word bytes, U32 selectors) {
  U32 result = 0;
  for (int i = 0; i < 4; ++i, selectors >>= 4) {
    const U32 byte = bytes >> 8 * (selectors & 7) & 0xff;
    result |= ((selectors & 8) == 0 ? byte : byte >= 0x80 ? 0xff : 0) << 8 * i;
  }
  return result;
}

Word reverse(Word bits) {
  bits = (bits & 0x5555555555555555) << 1 | (bits >> 1 & 0x5555555555555555);
  bits = (bits & 0x3333333333333333) << 2 | (bits >> 2 & 0x3333333333333333);
  return __builtin_bswap64((bits & 0x0f0f0f0f0f0f0f0f) << 4 | (bits >> 4 & 0x0f0f0f0f0f0f0f0f));
}

Word insert_field(Word field, Word into, std::uint8_t first, std::uint8_t length) {
  if (first >= 64) return into;
  const Word place = low_ones(length) << first;
  return (into & ~place) | (field << first & place);
}

// Shifting a signed value brings in its sign, as PTX asks for a field that passes the top.
template <class T>
T extract_field(T from, std::uint8_t first, std::uint8_t length) {
  const Word field = extended(shift_right(from, first)), kept = low_ones(length);
  const bool negative = std::is_signed_v<T> && (field & (kept ^ kept >> 1)) != 0;
  return T(negative ? field | ~kept : field & kept);
}

// The highest bit that is not a sign bit, or ~0.
template <class T>
U32 top_bit(T a) {
  if constexpr (std::is_signed_v<T>) a = a < 0 ? T(~a) : a;
  return U32(std::bit_width(std::make_unsigned_t<T>(a))) - 1;
}

// Splits a value of `kBits` evenly among the results.
template <unsigned kBits>
void unpack(Warp& warp, const Instruction& instruction, Mask lanes) {
  const Row whole = warp[instruction.sources[0]];
  const Word each = kBits / instruction.results.size();
  for (Word at = 0; at < instruction.results.size(); ++at) {
    Row part;
    for (unsigned i = 0; i < kLanes; ++i) part[i] = whole[i] >> each * at & low_ones(each);
    warp.write(instruction.results[at], part, lanes);
  }
}

// Any function of three bits, applied to every bit.
Word look_up(const Word (&raw)[4]) {
  Word result = 0;
  for (unsigned row = 0; row < 8; ++row) {
    result |= ((row & 4) != 0 ? raw[0] : ~raw[0]) & ((row & 2) != 0 ? raw[1] : ~raw[1]) &
              ((row & 1) != 0 ? raw[2] : ~raw[2]) & -(raw[3] >> row & 1);
  }
  return result;
}

U32 dot_bytes(U32 a, U32 b, U32 sum) {
  for (int shift = 0; shift < 32; shift += 8) sum += (a >> shift & 0xff) * (b >> shift & 0xff);
  return sum;
}

// add.cc, addc, sub.cc and subc.
template <class T, bool kSubtracts, bool kTakes, bool kGives>
void with_carry(Warp& warp, const Instruction& instruction, Mask lanes) {
  using Unsigned = std::make_unsigned_t<T>;
  for_each_lane(lanes, [&](unsigned lane) {
    const unsigned __int128 a = Unsigned(warp[instruction.sources[0]][lane]);
    const unsigned __int128 b = Unsigned(warp[instruction.sources[1]][lane]);
    const unsigned carry = kTakes ? warp.carries >> lane & 1 : 0;
    const unsigned __int128 result = kSubtracts ? a - b - carry : a + b + carry;
    warp.row(instruction.results[0])[lane] = extended(T(result));
    const Mask out = Mask(result >> 8 * sizeof(T)) & 1;
    if (kGives) warp.carries = (warp.carries & ~(Mask{1} << lane)) | out << lane;
  });
}

template <bool kSubtracts>
Handler carrying(Opcode& opcode, bool gives) {
  const bool takes = opcode.stem.back() == 'c';
  return opcode.with_type([&]<class T>(T) -> Handler {
    if (!takes) return with_carry<T, kSubtracts, false, true>;
    return gives ? with_carry<T, kSubtracts, true, true> : with_carry<T, kSubtracts, true, false>;
  });
}

Handler conversion(Opcode& opcode) {
  return opcode.with_type([&]<class From>(From) {
    return opcode.with_type([]<class To>(To) -> Handler {
      return each_thread<From, decltype([](auto x) { return To(x.a); })>;
    });
  });
}

Handler move(Opcode& opcode, std::size_t sources) {
  if (opcode.stem == "cvt") return conversion(opcode);
  if (opcode.stem == "mov" && sources == 1) return FORMULA(x.a);
  if (opcode.stem == "mov" && sources == 2 && opcode.take("b64")) {
    return each_thread<Word, decltype([](auto x) { return joined(x.a, x.b); })>;
  }
  if (opcode.stem == "mov" && sources == 2 && opcode.take("b32")) {
    return each_thread<std::uint16_t, decltype([](auto x) { return U32(x.b) << 16 | x.a; })>;
  }
  if (opcode.stem != "cvta") return nullptr;
  const bool from_generic = opcode.take("to");
  if (opcode.take("global")) return FORMULA(x.a);
  if (opcode.take("local")) {
    return from_generic ? FORMULA(x.a - kLocalWindow) : FORMULA(x.a + kLocalWindow);
  }
  if (!opcode.take("shared")) return nullptr;
  return from_generic ? FORMULA(x.a - kSharedWindow) : FORMULA(x.a + kSharedWindow);
}

// For mul, the missing third source is zero.
Handler product(Opcode& opcode) {
  if (opcode.take("lo")) return FORMULA(x.cut(x.a * x.b + x.c));
  if (opcode.take("hi")) return FORMULA(x.cut(high_half(x.a, x.b) + x.c));
  if (opcode.take("wide")) return FORMULA(Word(x.a) * Word(x.b) + x.raw[2]);
  return nullptr;
}

Handler comparison(Opcode& opcode) {
  if (opcode.take("eq")) return FORMULA(x.a == x.b);
  if (opcode.take("ne")) return FORMULA(x.a != x.b);
  if (opcode.take_any({"lt", "lo"})) return FORMULA(x.a < x.b);
  if (opcode.take_any({"le", "ls"})) return FORMULA(x.a <= x.b);
  if (opcode.take_any({"gt", "hi"})) return FORMULA(x.a > x.b);
  if (opcode.take_any({"ge", "hs"})) return FORMULA(x.a >= x.b);
  return nullptr;
}

Handler bit_operation(Opcode& opcode) {
  const std::string& stem = opcode.stem;
  if (stem == "and") return FORMULA(x.cut(x.a & x.b));
  if (stem == "or") return FORMULA(x.cut(x.a | x.b));
  if (stem == "xor") return FORMULA(x.cut(x.a ^ x.b));
  if (stem == "not") return FORMULA(x.cut(~x.a));
  if (stem == "shl") return FORMULA(x.cut(U32(x.raw[1]) < 64 ? x.bits() << U32(x.raw[1]) : 0));
  if (stem == "shr") return FORMULA(shift_right(x.a, x.raw[1]));
  if (stem == "shf" && opcode.take("wrap")) {
    if (opcode.take("l")) return FORMULA(U32(joined(x.a, x.b) << (x.c & 31) >> 32));
    if (opcode.take("r")) return FORMULA(U32(joined(x.a, x.b) >> (x.c & 31)));
  }
  if (stem == "shf" && opcode.take("clamp")) {
    if (opcode.take("l")) return FORMULA(U32(joined(x.a, x.b) << std::min(U32(x.c), 32U) >> 32));
    if (opcode.take("r")) return FORMULA(U32(joined(x.a, x.b) >> std::min(U32(x.c), 32U)));
  }
  if (stem == "lop3") return FORMULA(x.cut(look_up(x.raw)));
  if (stem == "popc") return FORMULA(std::popcount(x.bits()));
  if (stem == "clz") return FORMULA(x.kBits - std::bit_width(x.bits()));
  if (stem == "brev") return FORMULA(reverse(x.bits()) >> (64 - x.kBits));
  if (stem == "prmt") return FORMULA(permute(joined(x.a, x.b), x.c));
  if (stem == "bfi") return FORMULA(x.cut(insert_field(x.a, x.b, x.raw[2], x.raw[3])));
  if (stem == "bfe") return FORMULA(extract_field(x.a, x.raw[1], x.raw[2]));
  if (stem == "bmsk" && opcode.take("clamp")) {
    return FORMULA(U32(x.a) < 32 ? U32(low_ones(U32(x.b)) << U32(x.a)) : 0);
  }
  if (stem != "bfind") return nullptr;
  if (!opcode.take("shiftamt")) return FORMULA(top_bit(x.a));
  return FORMULA(top_bit(x.a) == ~0U ? ~0U : x.kBits - 1 - top_bit(x.a));
}

}  // namespace

Handler decode_arithmetic(Opcode& opcode, Instruction& instruction) {
  const std::string& stem = opcode.stem;
  const std::size_t sources = instruction.sources.size();
  if (sources > 4 || std::ranges::any_of(instruction.sources, &Operand::negated)) return nullptr;
  instruction.sources.resize(4);
  if (stem == "mov" || stem == "cvt" || stem == "cvta") instruction.kind = kMove;
  if (stem == "mul" || stem == "mad") instruction.kind = kMultiply;
  if (stem == "div" || stem == "rem") instruction.kind = kDivide;

  if (stem == "mov" && instruction.results.size() > 1) {
    if (opcode.take("b64")) return unpack<64>;
    return opcode.take("b32") ? unpack<32> : nullptr;
  }
  if (instruction.results.size() != 1) return nullptr;
  if (instruction.kind == kMove) return move(opcode, sources);
  if (instruction.kind == kMultiply) return product(opcode);
  if (stem == "setp") return comparison(opcode);
  if (stem == "selp") return FORMULA((x.raw[2] & 1) != 0 ? x.a : x.b);
  const bool gives_carry = opcode.take("cc");
  if (stem == "addc" || (stem == "add" && gives_carry)) return carrying<false>(opcode, gives_carry);
  if (stem == "subc" || (stem == "sub" && gives_carry)) return carrying<true>(opcode, gives_carry);
  if (stem == "abs") return FORMULA(x.cut(x.a > 0 ? x.a : -x.a));
  if (stem == "dp4a" && opcode.take("u32") && opcode.take("u32")) {
    return each_thread<U32, decltype([](auto x) { return dot_bytes(x.a, x.b, x.c); })>;
  }
  if (stem == "add") return FORMULA(x.cut(x.a + x.b));
  if (stem == "sub") return FORMULA(x.cut(x.a - x.b));
  if (stem == "neg") return FORMULA(x.cut(-x.a));
  if (stem == "min" && sources == 2) return FORMULA(x.a < x.b ? x.a : x.b);
  if (stem == "max" && sources == 2) return FORMULA(x.a < x.b ? x.b : x.a);
  if (stem == "div") return FORMULA(quotient(x.a, x.b));
  if (stem == "rem") return FORMULA(x.cut(x.a - quotient(x.a, x.b) * x.b));
  return bit_operation(opcode);
}

#undef FORMULA

}  // namespace kperc::ptx
