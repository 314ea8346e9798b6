// An edge list whose two columns number their nodes separately, as users and items do.

#include "src/io/formats/format.hpp"
#include "src/io/syntax/link_rows.hpp"
#include "src/io/table/column_names.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

// Nouns of one line can name the same nodes.
constexpr std::string_view kKindsOfNode[] = {
    ("user customer client person people author actor actress member student teacher director "
     "reviewer reader voter patient player employee editor buyer listener inventor developer woman "
     "account"),
    ("item product movie film book song track artist album paper article publication document page "
     "post game business venue hotel restaurant recipe patent bill question repo video"),
    ("group event course club team committee board project meeting company firm organization "
     "community"),
    "tag topic category genre keyword word term ingredient skill",
    "gene protein enzyme",
    "drug compound chemical metabolite",
    "disease phenotype symptom disorder",
    "pathway reaction",
    "plant flower host",
    "pollinator insect animal parasite virus",
    "country city site location place"};

// Words for a node's partner, which is of its own kind.
constexpr std::string_view kPartnerWords =
    "friend follow neighbo parent child manager boss mentor advis supervisor partner other related "
    "similar cited citing ref next prev source target from to src dst trust contact peer alter "
    "link "
    "node vertex send rece reply mention retweet rater ratee";

bool has_any_of(std::string_view key, std::string_view words) {
  while (!words.empty()) {
    const std::string_view word = take_word(words);
    if (word.size() > 2 ? contains(key, word) : key.starts_with(word)) return true;
  }
  return false;
}

std::optional<std::size_t> kind_of_node(std::string_view key) {
  for (std::size_t kind = 0; kind < std::size(kKindsOfNode); ++kind) {
    if (has_any_of(key, kKindsOfNode[kind])) return kind;
  }
  return std::nullopt;
}

}  // namespace

bool has_two_kinds_of_id(const Evidence& evidence) {
  const std::vector<std::string>& header = evidence.ends.header();
  const Ends ends = evidence.ends.leading();
  const SampleRows body = evidence.parts.body;
  const std::size_t u = ends.source.first;
  const std::size_t v = ends.target.first;
  if (ends.width() > header.size() || !is_mostly_integers(body, u) ||
      !is_mostly_integers(body, v) || !find_endpoint_columns({header[u], header[v]}).empty()) {
    return false;
  }
  // The rest of a large file may bring the two ranges together.
  const ColumnValues left = values_of(body, u);
  const bool share = std::any_of(body.begin(), body.end(),
                                 [&](const SampleRow& row) { return left.contains(row[v]); });
  const auto starts_low = [&](std::size_t column) {
    return std::any_of(body.begin(), body.end(),
                       [&](const SampleRow& row) { return row[column].size() <= 2; });
  };
  if (!share && (evidence.table.is_whole_file || !starts_low(u) || !starts_low(v))) return false;

  const std::string first = name_key(header[u]);
  const std::string second = name_key(header[v]);
  const auto first_kind = kind_of_node(first);
  const auto second_kind = kind_of_node(second);
  const bool loops =
      std::any_of(body.begin(), body.end(), [&](const SampleRow& row) { return row[u] == row[v]; });
  const bool two_ids = (first_kind || first.ends_with("id")) &&
                       (second_kind || second.ends_with("id")) && !contains(first, second) &&
                       !contains(second, first) && !has_any_of(first, kPartnerWords) &&
                       !has_any_of(second, kPartnerWords);
  if (!first_kind || !second_kind) return two_ids && loops;
  return first_kind != second_kind && !has_any_of(first + second, "friend follow");
}

RawNetwork parse_bipartite(TextInput& input, const Evidence& evidence) {
  return read_link_rows(input, evidence, {.bipartite = true});
}

}  // namespace kperc
