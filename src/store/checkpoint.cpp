#include "src/store/checkpoint.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <type_traits>
#include <utility>

#include "kperc/error.hpp"
#include "src/plan/grid.hpp"

namespace kperc {
namespace {

constexpr std::string_view kCheckpointHeading = "kperc checkpoint ";
constexpr std::size_t kChecksumBytes = 4;

using Number = __uint128_t;

[[noreturn]] void refuse_damaged(const std::string& name, std::string_view sign) {
  throw Error(fmt::format("checkpoint {} is damaged: {}", name, sign));
}

// The fields of every stored struct in their stored order, for both directions.
template <typename Coder, typename Value>
void code_fields(Coder& code, Value& value) {
  using Type = std::remove_const_t<Value>;
  if constexpr (std::is_same_v<Type, Totals>) {
    code(value.plan, value.shard.index, value.shard.count, value.caps, value.sizes);
  } else if constexpr (std::is_same_v<Type, Plan>) {
    code(value.stream, value.seed, value.graph, value.graph_name, value.instances, value.sampling,
         value.second, value.paired, value.target_se, value.names_schemes, value.schemes, value.K,
         value.p, value.sizes);
  } else if constexpr (std::is_same_v<Type, SchemeLabel>) {
    code(value.name, value.fingerprint);
  } else if constexpr (std::is_same_v<Type, NodeFacts>) {
    code(value.label, value.degree, value.coreness);
  } else if constexpr (std::is_same_v<Type, GraphSize>) {
    code(value.nodes, value.q, value.c);
  } else if constexpr (std::is_same_v<Type, SizeTotals>) {
    code(value.done, value.stopped_at, value.moments, value.instance_sums);
  } else if constexpr (std::is_same_v<Type, Span>) {
    code(value.first, value.end, value.points);
  } else if constexpr (std::is_same_v<Type, Moments>) {
    code(value.sum, value.squares);
  } else {
    code(value.bytes, value.checksum);
  }
}

// What version 2 has after the fields of version 1.
template <typename Coder, typename SomeTotals>
void code_later_fields(Coder& code, SomeTotals& totals) {
  auto& plan = totals.plan;
  code(plan.measure, plan.axis, plan.avalanches, plan.expects_rare, plan.names_attacks,
       plan.attacks, plan.nodes);
  for (auto& size : totals.sizes) code(size.counts);
}

// A run that release 1.0 could make stays one that it can read.
bool fits_version_1(const Plan& plan) {
  return plan.measure == Measure::kSizes && !plan.expects_rare && !plan.names_attacks;
}

class CheckpointEncoder {
 public:
  explicit CheckpointEncoder(std::string& bytes) : bytes_(bytes) {}

  template <typename... Values>
  void operator()(const Values&... values) {
    (put(values), ...);
  }

 private:
  void put_number(Number number) {
    for (; number >= 0x80; number >>= 7) bytes_ += static_cast<char>(number | 0x80);
    bytes_ += static_cast<char>(number);
  }
  void put(double real) { put_number(std::bit_cast<std::uint64_t>(real)); }
  void put(Sampling sampling) { put_number(sampling == Sampling::kExact ? 1 : 0); }
  void put(const std::optional<double>& positive) { put(positive.value_or(0)); }
  void put(const std::string& text) {
    put_number(text.size());
    bytes_ += text;
  }
  template <typename Item>
  void put(const std::vector<Item>& list) {
    put_number(list.size());
    for (const Item& item : list) put(item);
  }
  template <typename Value>
  void put(const Value& value) {
    if constexpr (std::is_class_v<Value>) {
      code_fields(*this, value);
    } else {
      put_number(static_cast<Number>(value));
    }
  }

  std::string& bytes_;
};

class CheckpointDecoder {
 public:
  CheckpointDecoder(std::string_view bytes, const std::string& name) : rest_(bytes), name_(name) {}

  template <typename... Values>
  void operator()(Values&... values) {
    (get(values), ...);
  }

  void require(bool sound) const {
    if (!sound) refuse_damaged(name_, "its fields contradict each other");
  }
  [[nodiscard]] bool finished() const { return rest_.empty(); }

 private:
  template <typename Integer>
  Integer get_number() {
    Number number = 0;
    for (unsigned shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
      require(!rest_.empty() && shift < 128);
      byte = static_cast<unsigned char>(rest_.front());
      rest_.remove_prefix(1);
      number |= Number{byte & 0x7fU} << shift;
    }
    require(static_cast<Number>(static_cast<Integer>(number)) == number);
    return static_cast<Integer>(number);
  }
  std::size_t get_length() {
    const auto length = get_number<std::size_t>();
    require(length <= rest_.size());
    return length;
  }
  void get(double& real) { real = std::bit_cast<double>(get_number<std::uint64_t>()); }
  void get(Sampling& sampling) {
    sampling = get_number<bool>() ? Sampling::kExact : Sampling::kBernoulli;
  }
  void get(Measure& measure) {
    measure = static_cast<Measure>(get_number<std::uint8_t>());
    require(measure <= Measure::kArea);
  }
  void get(Axis& axis) {
    axis = static_cast<Axis>(get_number<std::uint8_t>());
    require(axis <= Axis::kLinks);
  }
  void get(std::optional<double>& positive) {
    double real = 0;
    get(real);
    if (real != 0) positive = real;
  }
  void get(std::string& text) {
    const std::size_t length = get_length();
    text = rest_.substr(0, length);
    rest_.remove_prefix(length);
  }
  template <typename Item>
  void get(std::vector<Item>& list) {
    list.resize(get_length());
    for (Item& item : list) get(item);
  }
  template <typename Value>
  void get(Value& value) {
    if constexpr (std::is_class_v<Value>) {
      code_fields(*this, value);
    } else {
      value = get_number<Value>();
    }
  }

  std::string_view rest_;
  const std::string& name_;
};

bool is_sound(const Plan& plan) {
  if (plan.sizes.empty() || plan.instances == 0) return false;
  const GraphSize& first = plan.sizes.front();
  double points = 1;
  for (const std::size_t length : {plan.attacks.size(), plan.schemes.size(), plan.K.size(),
                                   plan.p.size(), first.q.size(), first.c.size()}) {
    points *= static_cast<double>(length);
  }
  return points >= 1 && points <= kMaxPoints &&
         std::ranges::all_of(plan.sizes, [&](const GraphSize& size) {
           return size.nodes > 0 && size.q.size() == first.q.size() &&
                  size.c.size() == first.c.size();
         });
}

// The checksum catches accidents; this keeps a file that another program wrote within bounds.
bool is_sound(const Totals& totals) {
  const Plan& plan = totals.plan;
  if (!is_sound(plan) || totals.sizes.size() != plan.sizes.size()) return false;
  const std::size_t tallies = std::size_t{plan.points()} * plan.tallies();
  for (std::uint32_t size = 0; size < plan.sizes.size(); ++size) {
    if (totals.sizes[size].counts.size() != plan.counts(size)) return false;
  }
  if (plan.measure == Measure::kNodes && plan.nodes.size() != plan.sizes[0].nodes) return false;
  return totals.shard.index < totals.shard.count && !totals.caps.empty() &&
         std::ranges::all_of(totals.sizes, [&](const SizeTotals& size) {
           return size.done.size() == plan.instances && size.stopped_at.size() == plan.points() &&
                  size.moments.size() == tallies &&
                  size.instance_sums.size() == (plan.instances > 1 ? tallies * plan.instances : 0);
         });
}

std::string checksum_trailer(std::string_view bytes) {
  std::string trailer;
  for (std::uint32_t rest = checksum_of(bytes); trailer.size() < kChecksumBytes; rest >>= 8) {
    trailer += static_cast<char>(rest);
  }
  return trailer;
}

void require_heading(std::string_view bytes, const std::string& name) {
  if (bytes.empty()) refuse_damaged(name, "it is empty");
  if (!kCheckpointHeading.starts_with(bytes.substr(0, kCheckpointHeading.size()))) {
    throw Error(fmt::format("{} is not a kperc checkpoint, or its start is damaged", name));
  }
}

}  // namespace

std::string encode_checkpoint(const Totals& totals, JournalMark journal) {
  std::string bytes =
      fmt::format("{}{}\n", kCheckpointHeading, fits_version_1(totals.plan) ? 1 : 2);
  CheckpointEncoder encode(bytes);
  encode(totals, journal);
  if (!fits_version_1(totals.plan)) code_later_fields(encode, totals);
  bytes += checksum_trailer(bytes);
  return bytes;
}

Checkpoint decode_checkpoint(std::string_view bytes, const std::string& name) {
  require_heading(bytes, name);
  if (bytes.size() < kCheckpointHeading.size() + kChecksumBytes)
    refuse_damaged(name, "it ends early");
  std::string_view body = bytes.substr(0, bytes.size() - kChecksumBytes);
  if (!bytes.ends_with(checksum_trailer(body))) refuse_damaged(name, "its checksum is wrong");
  body.remove_prefix(kCheckpointHeading.size());
  const std::string_view version = body.substr(0, body.find('\n'));
  if (version != "1" && version != "2") {
    throw Error(fmt::format("checkpoint {} has format version {:.8}, which needs a newer kperc",
                            name, version));
  }
  Checkpoint checkpoint;
  CheckpointDecoder decode(body.substr(std::min(version.size() + 1, body.size())), name);
  decode(checkpoint.totals, checkpoint.journal);
  if (version == "2") code_later_fields(decode, checkpoint.totals);
  decode.require(decode.finished() && is_sound(checkpoint.totals));
  return checkpoint;
}

Checkpoint read_checkpoint(const std::string& path) {
  std::error_code unknown;
  if (std::filesystem::exists(path, unknown) && !std::filesystem::is_regular_file(path, unknown)) {
    throw Error(fmt::format("{} cannot be a checkpoint: it is not a regular file", path));
  }
  const OpenFile file(path, OpenFile::Access::kRead);
  // The start comes first, so that a huge file named by mistake is not read.
  std::string bytes(std::min<std::uint64_t>(file.size(), kCheckpointHeading.size()), '\0');
  file.read_at(0, bytes);
  require_heading(bytes, path);
  bytes.resize(file.size());
  file.read_at(0, bytes);
  return decode_checkpoint(bytes, path);
}

}  // namespace kperc
