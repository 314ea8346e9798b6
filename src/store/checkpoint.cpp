#include "src/store/checkpoint.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <map>
#include <type_traits>
#include <utility>

#include "kperc/error.hpp"
#include "src/plan/grid.hpp"
#include "src/store/version_2.hpp"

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
  if constexpr (std::is_same_v<Type, Need>) {
    code(value.k, value.other_k, value.f, value.share, value.layer_k, value.in_k, value.out_k);
  } else if constexpr (std::is_same_v<Type, SchemeLabel>) {
    code(value.name, value.fingerprint);
  } else if constexpr (std::is_same_v<Type, NodeFacts>) {
    code(value.label, value.degree, value.coreness);
    if (code.version > 2) code(value.reinforced, value.in_intact_core);
  } else if constexpr (std::is_same_v<Type, GraphSize>) {
    code(value.nodes, value.q, value.c);
  } else if constexpr (std::is_same_v<Type, SizeTotals>) {
    code(value.done, value.stopped_at, value.moments, value.instance_sums);
  } else if constexpr (std::is_same_v<Type, Span>) {
    code(value.first, value.end, value.points);
  } else if constexpr (std::is_same_v<Type, Moments>) {
    code(value.sum, value.squares);
  } else if constexpr (std::is_same_v<Type, Count>) {
    code(value.point, value.counter, value.series, value.instance, value.index, value.value);
  } else {
    code(value.bytes, value.checksum);
  }
}

// What version 1 holds in another form than a `Plan`.
struct FirstFields {
  bool second = false;
  bool paired = false;
  double target_se = 0;
  std::vector<std::uint32_t> ks;
};

// Every version starts with these.
template <typename Coder, typename SomeTotals, typename Mark>
void code_first_fields(Coder& code, SomeTotals& totals, FirstFields& first, Mark& journal) {
  auto& plan = totals.plan;
  code(plan.stream, plan.seed, plan.graph, plan.graph_name, plan.instances, plan.sampling,
       first.second, first.paired, first.target_se, plan.names_schemes, plan.schemes, first.ks,
       plan.p, plan.sizes, totals.shard.index, totals.shard.count, totals.caps, totals.sizes,
       journal);
}

// In version 3 each further field follows its tag, and one that is left out keeps its default.
template <typename SomeTotals, typename Visit>
void for_tagged_fields(SomeTotals& totals, Visit visit) {
  auto& plan = totals.plan;
  visit("needs", plan.needs);
  visit("node needs", plan.node_needs);
  visit("mutual", plan.mutual);
  visit("links per degree", plan.links_per_degree);
  visit("attacks", plan.names_attacks, plan.attacks);
  visit("tallies", plan.tallies);
  visit("counters", plan.counters);
  visit("survivors", plan.survivors);
  visit("axis", plan.axis);
  visit("expects rare", plan.expects_rare);
  visit("nodes", plan.nodes);
  visit("predicted rounds", totals.predicted_rounds);
  for (std::size_t size = 0; size < totals.sizes.size(); ++size)
    visit(fmt::format("counts {}", size), totals.sizes[size].counts);
}

void take_first_fields(const FirstFields& first, Plan& plan) {
  if (first.second) plan.tallies.push_back(&kSecondTally);
  if (first.paired) plan.tallies.push_back(&kBenefitTally);
  if (first.target_se != 0) plan.target_se = first.target_se;
  for (const std::uint32_t k : first.ks) plan.needs.push_back({k});
}

class CheckpointEncoder {
 public:
  int version = 3;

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
  template <typename Value>
  void put(const std::optional<Value>& value) {
    put(value.has_value());
    if (value) put(*value);
  }
  void put(const Tally* tally) { put(std::string(tally->tag)); }
  void put(const Counter* counter) { put(std::string(counter->tag)); }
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
  int version;

  CheckpointDecoder(std::string_view bytes, const std::string& name, int stored_version)
      : version(stored_version), rest_(bytes), name_(name) {}

  template <typename... Values>
  void operator()(Values&... values) {
    (get(values), ...);
  }

  void require(bool sound) const {
    if (!sound) refuse_damaged(name_, "its fields contradict each other");
  }
  void require_known(bool known, const std::string& tag) const {
    if (!known)
      throw Error(
          fmt::format("checkpoint {} holds '{:.40}', which needs a newer kperc", name_, tag));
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
  template <typename Entry>
  const Entry* get_tagged(const Entry* (*find)(std::string_view)) {
    std::string tag;
    get(tag);
    require_known(find(tag) != nullptr, tag);
    return find(tag);
  }
  void get(double& real) { real = std::bit_cast<double>(get_number<std::uint64_t>()); }
  void get(Sampling& sampling) {
    sampling = get_number<bool>() ? Sampling::kExact : Sampling::kBernoulli;
  }
  void get(const Tally*& tally) { tally = get_tagged(tally_tagged); }
  void get(const Counter*& counter) { counter = get_tagged(counter_tagged); }
  void get(Axis& axis) {
    axis = static_cast<Axis>(get_number<std::uint8_t>());
    require(axis <= Axis::kLinks);
  }
  template <typename Value>
  void get(std::optional<Value>& value) {
    value.reset();
    if (get_number<bool>()) get(value.emplace());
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
  if (plan.sizes.empty() || plan.instances == 0 || plan.tallies.empty()) return false;
  if (!plan.descends() && !(plan.has(&kCoreTally) && plan.has(&kGiantTally))) return false;
  if (plan.has(&kAtTally) && plan.tallies != jump_tallies()) return false;
  const GraphSize& first = plan.sizes.front();
  double points = 1;
  for (const std::size_t length : {plan.attacks.size(), plan.schemes.size(), plan.needs.size(),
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
  const std::size_t tallies = plan.points() * plan.tallies.size();
  for (std::uint32_t size = 0; size < plan.sizes.size(); ++size) {
    const std::vector<Count>& counts = totals.sizes[size].counts;
    const auto is_outside = [&](const Count& count) {
      const bool by_node = count.counter == plan.index_of(&kNodeCounter) ||
                           count.counter == plan.index_of(&kImpactCounter);
      return count.instance >= plan.instances ||
             count.index > plan.sizes[size].nodes - (by_node ? 1 : 0);
    };
    if (std::ranges::any_of(counts, is_outside) || !std::ranges::is_sorted(counts, {}, &Count::key))
      return false;
  }
  if (plan.has(&kNodeCounter) && plan.nodes.size() != plan.sizes[0].nodes) return false;
  return totals.shard.index < totals.shard.count && !totals.caps.empty() &&
         std::ranges::all_of(totals.sizes, [&](const SizeTotals& size) {
           return size.done.size() == plan.instances && size.stopped_at.size() == plan.points() &&
                  size.moments.size() == tallies &&
                  size.instance_sums.size() == (plan.instances > 1 ? tallies * plan.instances : 0);
         });
}

std::map<std::string, std::string> tagged_fields(const Totals& totals) {
  std::map<std::string, std::string> fields;
  for_tagged_fields(totals, [&](const std::string& tag, const auto&... values) {
    CheckpointEncoder encode(fields[tag]);
    encode(values...);
  });
  return fields;
}

void read_tagged_fields(CheckpointDecoder& decode, Totals& totals) {
  for (std::string tag; !decode.finished();) {
    decode(tag);
    bool known = false;
    for_tagged_fields(totals, [&](const std::string& name, auto&... values) {
      if (name != tag) return;
      decode(values...);
      known = true;
    });
    decode.require_known(known, tag);
  }
}

void read_version_2(CheckpointDecoder& decode, Totals& totals) {
  Plan& plan = totals.plan;
  Version2Fields fields{.counts = decltype(fields.counts)(totals.sizes.size())};
  decode(fields.measure, plan.axis, fields.avalanches, plan.expects_rare, plan.names_attacks,
         plan.attacks, plan.nodes);
  for (auto& counts : fields.counts) decode(counts);
  decode.require(is_sound(plan) && totals.sizes.size() == plan.sizes.size() &&
                 migrate(fields, totals));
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
  const Plan& plan = totals.plan;
  FirstFields first{plan.has(&kSecondTally), plan.has(&kBenefitTally), plan.target_se.value_or(0)};
  for (const Need& need : plan.needs) first.ks.push_back(need.k);
  Totals plain{.sizes = std::vector<SizeTotals>(totals.sizes.size())};
  take_first_fields(first, plain.plan);
  const std::map<std::string, std::string> defaults = tagged_fields(plain);
  std::map<std::string, std::string> fields = tagged_fields(totals);
  std::erase_if(fields,
                [&](const auto& field) { return field.second == defaults.at(field.first); });

  // A run that release 1.0 could make stays one that it can read.
  std::string bytes = fmt::format("{}{}\n", kCheckpointHeading, fields.empty() ? 1 : 3);
  CheckpointEncoder encode(bytes);
  code_first_fields(encode, totals, first, journal);
  for (const auto& [tag, field] : fields) {
    encode(tag);
    bytes += field;
  }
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
  if (version != "1" && version != "2" && version != "3") {
    throw Error(fmt::format("checkpoint {} has format version {:.8}, which needs a newer kperc",
                            name, version));
  }
  Checkpoint checkpoint;
  CheckpointDecoder decode(body.substr(std::min(version.size() + 1, body.size())), name,
                           version[0] - '0');
  FirstFields first;
  code_first_fields(decode, checkpoint.totals, first, checkpoint.journal);
  take_first_fields(first, checkpoint.totals.plan);
  if (decode.version == 2) read_version_2(decode, checkpoint.totals);
  if (decode.version == 3) read_tagged_fields(decode, checkpoint.totals);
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
