// An option is declared once. Parsing, --help, suggestions, completion and Python's keywords and
// their types follow from the declaration.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "src/options/request.hpp"
#include "src/options/values.hpp"

namespace kperc {

// The sections of --help. Options in the last two never change a result.
enum class OptionGroup { kCommand, kNetwork, kModel, kEnsemble, kComputing, kOutput };

// The options that several commands share, in sets that a command takes whole.
enum OptionSet : unsigned {
  kNetworkFileOptions = 1U << 0,
  kGraphModelOptions = 1U << 1,
  kGridOptions = 1U << 2,
  kSchemeOptions = 1U << 3,
  kSamplingOption = 1U << 4,
  kRealizationsOption = 1U << 5,
  kInstancesOption = 1U << 6,
  kInstanceOption = 1U << 7,
  kTargetOption = 1U << 8,
  kSecondOption = 1U << 9,
  kShardOption = 1U << 10,
  kStoreOptions = 1U << 11,
  kBackendOptions = 1U << 12,
  kThreadsOption = 1U << 13,
  kVerifyOption = 1U << 14,
  kMethodOption = 1U << 15,
  kOutputOption = 1U << 16,
  kFormatOption = 1U << 17,
  kPlotOption = 1U << 18,
  kQuietOption = 1U << 19,
  kAttackOption = 1U << 20,
  kMeasureOptions = 1U << 26,
  kMixedNeedOptions = 1U << 27,
  kFixedNeedOptions = 1U << 28,
  kLayerNeedOptions = 1U << 29,
  kMutualOption = 1U << 30,

  kNetworkOptions = kNetworkFileOptions | kGraphModelOptions,
  kNeedOptions = kMixedNeedOptions | kFixedNeedOptions | kLayerNeedOptions,
  kTableOptions = kOutputOption | kFormatOption,
  kSimulationOptions = kSamplingOption | kRealizationsOption | kBackendOptions | kThreadsOption,
  kEnsembleOptions = kSimulationOptions | kInstancesOption | kStoreOptions | kVerifyOption,
};

enum class ValueType { kSwitch, kText, kTexts, kNumber, kNumbers };

// Where an option's value goes.
struct Binding {
  ValueType type;
  void (*apply)(Request&, std::string_view name, const std::string& text);
};

struct Settings;

struct Option {
  // A name of one letter takes one dash.
  std::string_view name;
  // What the value looks like: "FILE", "a|b" for choices, or empty for a switch.
  std::string value;
  std::string help;
  Binding binding;
  OptionGroup group = OptionGroup::kCommand;
  // Zero for an option of one command.
  unsigned set = 0;
  // A second name of one letter.
  std::string_view letter;
  // Why it has no effect on this run, such as "without --plot"; empty if it has one.
  std::string_view (*idle)(const Request&, const Settings&) = nullptr;
};

inline Option idle_when(decltype(Option::idle) idle, Option option) {
  option.idle = idle;
  return option;
}

std::span<const Option> shared_options();

// The type of a value decides how it is read.
template <typename Value>
struct OptionReader {
  static constexpr ValueType kType = std::is_same_v<Value, std::string> ? ValueType::kText
                                     : std::is_same_v<Value, bool>      ? ValueType::kSwitch
                                                                        : ValueType::kNumber;
  static Value read(const std::string& text) {
    if constexpr (std::is_same_v<Value, std::string>) {
      return text;
    } else if constexpr (std::is_same_v<Value, bool>) {
      return parse_flag(text);
    } else if constexpr (std::is_same_v<Value, double>) {
      return parse_real(text);
    } else {
      return static_cast<Value>(parse_whole(text, std::numeric_limits<Value>::max()));
    }
  }
};

template <typename Value>
struct OptionReader<std::optional<Value>> : OptionReader<Value> {};

template <typename Value>
struct OptionReader<std::vector<Value>> {
  static constexpr ValueType kType =
      std::is_same_v<Value, std::string> ? ValueType::kTexts : ValueType::kNumbers;
  static std::vector<Value> read(const std::string& text) {
    if constexpr (std::is_same_v<Value, std::string>) {
      return split(text, ',');
    } else if constexpr (std::is_same_v<Value, double>) {
      return parse_reals(text);
    } else {
      const std::vector<std::uint64_t> wide = parse_wholes(text, std::numeric_limits<Value>::max());
      return {wide.begin(), wide.end()};
    }
  }
};

template <typename Value>
Value& member_of(Request& request, Value Parameters::*member) {
  return request.parameters.*member;
}

template <typename Value>
Value& member_of(Request& request, Value Request::*member) {
  return request.*member;
}

// Into a member of `Parameters` or of `Request`.
template <auto member>
Binding into() {
  using Reader =
      OptionReader<std::remove_reference_t<decltype(member_of(std::declval<Request&>(), member))>>;
  return {Reader::kType, [](Request& request, std::string_view, const std::string& text) {
            member_of(request, member) = Reader::read(text);
          }};
}

// For `Request::value_or`.
template <typename Value>
Binding kept_as() {
  return {OptionReader<Value>::kType,
          [](Request& request, std::string_view name, const std::string& text) {
            request.kept[name] = OptionReader<Value>::read(text);
          }};
}

}  // namespace kperc
