#include "src/compute/messages.hpp"

#include <cstring>
#include <tuple>
#include <type_traits>

namespace kperc {
namespace {

template <typename Field>
void put_field(std::string& bytes, const Field& field) {
  if constexpr (std::is_trivially_copyable_v<Field>) {
    bytes.append(reinterpret_cast<const char*>(&field), sizeof field);
  } else {
    put_field(bytes, field.size());
    bytes.append(reinterpret_cast<const char*>(field.data()), field.size() * sizeof field[0]);
  }
}

template <typename Field>
void get_field(const char*& next, Field& field) {
  if constexpr (std::is_trivially_copyable_v<Field>) {
    std::memcpy(&field, next, sizeof field);
    next += sizeof field;
  } else {
    std::size_t length = 0;
    get_field(next, length);
    field.resize(length);
    for (auto& element : field) get_field(next, element);
  }
}

template <typename Message>
auto fields_of(Message& message) {
  if constexpr (std::is_same_v<std::remove_const_t<Message>, Order>) {
    return std::tie(message.kind, message.blocks, message.stopped_at, message.wants_samples,
                    message.results, message.further, message.partial);
  } else {
    return std::tie(message.kind, message.rank, message.block, message.instances, message.moments,
                    message.samples, message.counts, message.giants, message.verified,
                    message.method, message.batch, message.failure);
  }
}

template <typename Message>
std::string pack_fields(const Message& message) {
  std::string bytes;
  std::apply([&](const auto&... field) { (put_field(bytes, field), ...); }, fields_of(message));
  return bytes;
}

template <typename Message>
Message unpack_fields(const char* next) {
  Message message;
  std::apply([&](auto&... field) { (get_field(next, field), ...); }, fields_of(message));
  return message;
}

}  // namespace

std::string pack(const Order& order) { return pack_fields(order); }

std::string pack(const Report& report) { return pack_fields(report); }

Order unpack_order(const std::string& bytes) { return unpack_fields<Order>(bytes.data()); }

Report unpack_report(const std::string& bytes) { return unpack_fields<Report>(bytes.data()); }

}  // namespace kperc
