#include "src/io/table/column_names.hpp"

#include <algorithm>
#include <bitset>

#include "src/io/numbers.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

constexpr std::size_t kLongestName = 63;
constexpr std::size_t kNamedColumns = 256;

constexpr std::string_view kNodeNouns =
    "node vertex vertices gene protein interactor participant symbol name label user author person "
    "actor item entity airport city country station neuron species account paper page word friend "
    "neighbor neighbour hub seed anchor drug disease compound mirna metabolite movie product "
    "company "
    "bank host plant pollinator bus knoten";
constexpr std::string_view kNodeQualifiers =
    "id identifier index idx key code number no list reinforced failed removed selected ranked "
    "official entrez ensembl uniprot string accession orf";

// Read in twos: the word for a link's start, then the word for its end.
constexpr std::string_view kDirectedWords =
    "source target src dst src dest src tgt src trg src target source destination source dest "
    "source sink from to start end head tail origin destination origin dest sender receiver "
    "sender recipient bait prey regulator target tf target parent child ego alter citing cited "
    "follower followee input output pre post row col row column left right first second "
    "caller callee predator prey consumer resource exporter importer lender borrower buyer seller "
    "winner loser ligand receptor kinase substrate subject object von nach quelle ziel send "
    "receive init term";
constexpr std::string_view kCountingWords = "1 2 0 1 a b u v i j x y";

// Split once, since every row near the top of a file is tried as a header.
template <const std::string_view& text>
const std::vector<std::string_view>& words_of() {
  static const std::vector<std::string_view> words = [] {
    std::vector<std::string_view> all;
    for (std::string_view rest = text; !rest.empty();) all.push_back(take_word(rest));
    return all;
  }();
  return words;
}

bool has_node_noun(std::string_view key) {
  return std::ranges::any_of(words_of<kNodeNouns>(),
                             [&](std::string_view noun) { return contains(key, noun); });
}

void add_pairs(const std::vector<std::string>& keys, std::size_t source, bool directed,
               std::vector<EndpointColumns>& pairs) {
  const std::string& key = keys[source];
  const auto& words = directed ? words_of<kDirectedWords>() : words_of<kCountingWords>();
  for (std::size_t word = 0; word < words.size(); word += 2) {
    const std::string_view start = words[word];
    const std::string_view end = words[word + 1];
    for (std::size_t at = key.find(start); at != key.npos; at = key.find(start, at + 1)) {
      const auto other = std::ranges::find(keys, std::string(key).replace(at, start.size(), end));
      if (other == keys.end()) continue;
      const std::string stem = std::string(key).erase(at, start.size());
      const bool fits = stem.empty() ? directed || is_one_of(start, "u i")
                                     : has_node_noun(stem) || names_nodes(stem) ||
                                           is_one_of(stem, "v vid x var col column");
      if (!fits) continue;
      const auto target = static_cast<std::size_t>(other - keys.begin());
      const bool preferred = (directed && stem.empty()) || stem == "biogrididinteractor";
      // An arc runs from its tail, and a triple from its head: whichever is written first.
      const bool reversed = start == "head" && target < source;
      pairs.push_back(
          {reversed ? target : source, reversed ? source : target, directed, preferred});
      return;
    }
  }
}

}  // namespace

std::string name_key(std::string_view name) {
  std::string key = lower_case(name);
  std::erase_if(key, [](char c) { return !is_letter(c) && !is_digit(c) && (c & 0x80) == 0; });
  return key;
}

bool names_nodes(std::string_view key) {
  if (key.empty() || key.size() > kLongestName) return false;
  std::bitset<kLongestName + 1> word_ends = 1;
  for (std::size_t at = 0; at < key.size(); ++at) {
    if (!word_ends[at]) continue;
    for (const auto* words : {&words_of<kNodeNouns>(), &words_of<kNodeQualifiers>()}) {
      for (const std::string_view word : *words) {
        if (!key.substr(at).starts_with(word)) continue;
        word_ends.set(at + word.size());
        if (key.substr(at + word.size()).starts_with('s')) word_ends.set(at + word.size() + 1);
      }
    }
  }
  return word_ends[key.size()];
}

bool names_link_attribute(std::string_view key) {
  return is_one_of(key,
                   "weight weights w score value time timestamp date year type sign rating count "
                   "distance length interaction relation directed edge edgeid linkid kind "
                   "relationship category evidence confidence method layer layerid month day "
                   "period timestep frame snapshot datetime starttime endtime startdate enddate "
                   "onset terminus duration");
}

bool names_a_weight(std::string_view key) {
  return is_one_of(key, "weight weights w value score combinedscore strength");
}

bool names_a_layer(std::string_view key) {
  return contains(key, "layer") && !contains(key, "player");
}

bool names_row_index(std::string_view key) {
  return key.empty() || is_one_of(key, "unnamed0 index idx id x row rowid rowname no nr rank");
}

bool names_a_total(std::string_view key) {
  return is_one_of(key,
                   "total totals sum grandtotal subtotal totalgeneral summe gesamt somme totale");
}

bool starts_with_cell_error(std::string_view text) {
  return text.starts_with('#') && is_one_of(text.substr(0, text.find_first_of(",;| \t")),
                                            "#N/A #DIV/0! #REF! #VALUE! #NAME? #NUM! #NULL!");
}

bool is_missing_value(std::string_view field) {
  // Every label of a file is asked, and few start or end like a mark.
  if (field.empty() || field.size() > 7 || is_digit(field.back()) ||
      !contains("Nn#<\\-?", field.substr(0, 1)))
    return false;
  return is_one_of(field, "NA N/A n/a <NA> NaN nan NULL null None \\N - ?") ||
         starts_with_cell_error(field);
}

std::optional<double> cell_value(std::string_view cell) {
  if (cell.size() == 1 && is_digit(cell[0])) return cell[0] - '0';
  if (const auto number = parse_number(cell)) return number;
  if (cell.empty() || (is_missing_value(cell) && !cell.ends_with('!'))) return 0;
  if (cell.size() > 5) return std::nullopt;
  const std::string word = lower_case(cell);
  if (is_one_of(word, "true wahr vrai x")) return 1;
  return is_one_of(word, "false faux . inf") ? std::optional(0.0) : std::nullopt;
}

std::vector<EndpointColumns> find_endpoint_columns(const std::vector<std::string>& names) {
  std::vector<std::string> keys;
  for (std::size_t column = 0; column < std::min(names.size(), kNamedColumns); ++column) {
    const bool plausible = names[column].size() <= kLongestName && !is_number(names[column]);
    keys.push_back(plausible ? name_key(names[column]) : "");
  }
  std::vector<EndpointColumns> pairs;
  for (std::size_t column = 0; column < keys.size(); ++column) {
    if (keys[column].empty()) continue;
    const std::size_t before = pairs.size();
    add_pairs(keys, column, true, pairs);
    // In "v1, v2, v3" the second column ends the first pair and starts no other.
    const bool taken =
        std::ranges::any_of(pairs, [&](const auto& pair) { return pair.target == column; });
    if (pairs.size() == before && !taken) add_pairs(keys, column, false, pairs);
  }
  return pairs;
}

}  // namespace kperc
