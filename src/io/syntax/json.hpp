// JSON, one record at a time, so that memory does not follow the size of the file.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "src/io/stream/text_input.hpp"

namespace kperc {

struct JsonValue {
  enum class Kind { kNull, kBoolean, kNumber, kString, kArray, kObject };

  Kind kind = Kind::kNull;
  // Its name in an object.
  std::string key;
  // Of a boolean, a number or a string.
  std::string text;
  std::vector<JsonValue> items;

  [[nodiscard]] bool is_scalar() const { return kind == Kind::kNumber || kind == Kind::kString; }
  // The member with the first of these space-separated keys that it has, in any case; or null.
  [[nodiscard]] const JsonValue* find(std::string_view keys) const;
};

// The keys of the arrays and objects that are open, from the root, whose key is empty.
using JsonPath = std::span<const std::string>;

struct JsonVisitor {
  // Whether to go through an array or object item by item. Otherwise it is gathered whole.
  std::function<bool(JsonPath parents, const JsonValue& opened)> enters;
  std::function<void(JsonPath parents, JsonValue& item)> visit;
};

// Several values may follow one another, as in JSON Lines. It keeps the input's line up to date.
void read_json(TextInput& input, const JsonVisitor& visitor);

// Whether the text opens an object, or an array of objects, arrays or strings.
bool looks_like_json(const TextSample& sample);

}  // namespace kperc
