// Pajek .net files, the first network of a .paj project, and the dialects of other programs,
// such as Infomap's layers.
#include <unordered_map>

#include "src/io/formats/format.hpp"
#include "src/io/unicode.hpp"

namespace kperc {
namespace {

// Removes "*Keyword" and returns it in lower case, without the star.
std::string take_pajek_keyword(std::string_view& line) {
  line = trim(line.substr(1));
  const auto length = std::ranges::find_if_not(line, is_letter) - line.begin();
  std::string keyword = lower_case(line.substr(0, length));
  line.remove_prefix(length);
  return keyword;
}

// Some programs, and any spreadsheet, put commas or semicolons between numbers.
std::string_view take_pajek_number(std::string_view& line) {
  const auto parts = [](char c) { return is_blank(c) || c == ',' || c == ';'; };
  const auto begin = std::ranges::find_if_not(line, parts);
  auto end = std::find_if(begin, line.end(), parts);
  const std::string_view word(begin, end);
  line = {std::find_if_not(end, line.end(), parts), line.end()};
  return word;
}

std::string take_pajek_name(std::string_view& line) {
  line = trim(line);
  if (!line.starts_with('"')) return std::string(take_word(line));
  // A quote inside a name is told from its end by what follows.
  std::size_t end = line.find('"', 1);
  while (end < line.size() - 1 && !is_blank(line[end + 1])) end = line.find('"', end + 1);
  if (end == line.npos) end = line.rfind('"');
  if (end == 0) throw InputFault("a quote is never closed");
  std::string name(line.substr(1, end - 1));
  line.remove_prefix(end + 1);
  return name;
}

class PajekParser {
 public:
  explicit PajekParser(TextInput& input) : input_(input) {}

  RawNetwork parse() && {
    for (std::string_view line; input_.next_content_line(line);) {
      if (line.starts_with("/*") || line.starts_with("//")) {
        input_.skip_line("comment");
      } else if (line[0] == '*') {
        start_section(line);
      } else {
        read_row(line);
      }
    }
    end_section();
    if (!has_vertices_ && !has_links_)
      input_.fail_at(1, "expected *Vertices or *Edges, but the file has neither");
    if (!has_links_ && !listed_.empty() && listed_.size() < count_.value_or(0)) {
      input_.fail(
          "the file ends after {} of the {} vertices that its header promises: it is truncated",
          listed_.size(), count_.value_or(0));
    }
    return std::move(*this).finish();
  }

 private:
  enum class Section {
    kTitle,
    kVertices,
    kPairs,
    kLists,
    kMatrix,
    kIntra,
    kInter,
    kMultilayer,
    kSkipped
  };

  void start_section(std::string_view line) {
    end_section();
    const std::string keyword = take_pajek_keyword(line);
    if (is_one_of(keyword, "partition vector permutation cluster hierarchy")) {
      // Each has a *Vertices line of its own.
      in_other_object_ = true;
    } else if (keyword == "network") {
      later_networks_ = has_vertices_;
      in_other_object_ = has_vertices_;
    }
    if (in_other_object_ || keyword.empty() ||
        is_one_of(keyword, "network description end layers")) {
      if (!keyword.empty()) section_ = Section::kSkipped;
    } else if (is_one_of(keyword, "vertices nodes")) {
      start_vertices(line);
    } else if (is_one_of(keyword,
                         "edges arcs links edgeslist arcslist edgelist arclist matrix "
                         "directededges undirectededges")) {
      if (keyword == "matrix" && !count_)
        input_.fail("the matrix comes before the number of vertices");
      has_links_ = true;
      const bool lists = keyword.ends_with("list") || lower_case(trim(line)) == "list";
      section_ = keyword == "matrix" ? Section::kMatrix : lists ? Section::kLists : Section::kPairs;
      cell_ = 0;
      if (const auto count = parse_count(trim(line)))
        raw_.stated_links = raw_.stated_links.value_or(0) + *count;
      start_relation(trim(line));
      raw_.next_kind().both_ways = keyword.starts_with("edge") || keyword == "undirectededges";
      if (section_ == Section::kMatrix) raw_.expect_cells(input_.options());
    } else if (is_one_of(keyword, "intra inter multilayer multiplex")) {
      has_links_ = true;
      section_ = keyword == "intra"   ? Section::kIntra
                 : keyword == "inter" ? Section::kInter
                                      : Section::kMultilayer;
      raw_.next_kind() = {};
    } else {
      input_.fail("the Pajek section " + excerpt(fmt::format("*{}", keyword)) +
                  " is not supported");
    }
  }

  // :2 "likes"
  void start_relation(std::string_view line) {
    raw_.next_kind() = {};
    if (!line.starts_with(':') || trim(line = line.substr(1)).empty()) return;
    const std::uint32_t layer = raw_.coming.layer = raw_.layer(take_word(line));
    if (!trim(line).empty() && !trim(line).starts_with("\"\"") &&
        std::ranges::count(line, '"') != 1)
      raw_.layers[layer].name = take_pajek_name(line);
  }

  void start_vertices(std::string_view line) {
    if (has_links_ && !has_vertices_) input_.fail("links come before the *Vertices line");
    if (std::exchange(has_vertices_, true)) input_.fail("there is a second *Vertices line");
    line.remove_prefix(std::min(line.find_first_not_of(" \t:="), line.size()));
    const std::string_view word = take_pajek_number(line);
    count_ = parse_count(word);
    if (!count_ && !word.empty()) input_.fail("*Vertices needs the number of vertices");
    require_network_fits(count_.value_or(0), 0);
    first_mode_ = parse_count(take_pajek_number(line)).value_or(0);
    if (first_mode_ >= count_.value_or(0)) first_mode_ = 0;
    section_ = Section::kVertices;
  }

  // A two-mode matrix has a row for each vertex of the first mode, and a column for each other.
  [[nodiscard]] std::uint64_t matrix_columns() const { return count_.value_or(0) - first_mode_; }
  [[nodiscard]] std::uint64_t matrix_cells() const {
    return (first_mode_ > 0 ? first_mode_ : count_.value_or(0)) * matrix_columns();
  }

  void end_section() {
    if (section_ == Section::kVertices) {
      sorted_ids_ = listed_;
      std::ranges::sort(sorted_ids_);
      sorted_ids_.erase(std::unique(sorted_ids_.begin(), sorted_ids_.end()), sorted_ids_.end());
      // Other ids than the usual ones are the file's own, if it lists them all.
      own_ids_ = !listed_.empty() &&
                 (!count_ || (sorted_ids_.size() == *count_ && sorted_ids_.back() > *count_));
      for (std::size_t i = 0; i < listed_.size() && !own_ids_; ++i) check_range(listed_[i]);
    }
    if (section_ == Section::kMatrix && cell_ < matrix_cells()) {
      input_.fail("the matrix ends after {} of its {} cells: it is truncated", cell_,
                  matrix_cells());
    }
  }

  // Vertices count from 1, or all of them from 0.
  void check_range(std::uint64_t id) {
    if (!count_) return;
    from_zero_ = from_zero_ || id == 0;
    reaches_count_ = reaches_count_ || id == *count_;
    if (id > *count_ || (from_zero_ && reaches_count_))
      fail_range(std::to_string(from_zero_ && id <= *count_ ? 0 : id));
  }

  [[noreturn]] void fail_range(std::string_view word) const {
    if (own_ids_ || !count_)
      input_.fail("the vertex {} is not among those of *Vertices", excerpt(word));
    input_.fail("the vertex {} is not a number from 1 to {}, as the header requires", excerpt(word),
                *count_);
  }

  void read_row(std::string_view line) {
    // Network Workbench names and types its columns: "id*int label*string".
    if (is_letter(line[0]) && contains(line, "*int")) return input_.skip_line("header");
    if (line.find_first_not_of(",; \t") == line.npos) return;
    switch (section_) {
      case Section::kTitle:
        return input_.skip_line("title");
      case Section::kVertices:
        return read_vertex(line);
      case Section::kPairs:
      case Section::kLists:
        return read_links(line);
      case Section::kMatrix:
        return read_cells(line);
      case Section::kSkipped:
        return input_.skip_line("other data");
      default:
        return read_layered_link(line);
    }
  }

  void read_vertex(std::string_view line) {
    const std::string_view word = take_pajek_number(line);
    const auto id = parse_count(word);
    if (!id || *id >> 62 != 0) fail_range(word);
    append_checked(listed_, *id);
    std::string name = decode_character_references(take_pajek_name(line));
    for (const char* axis : {"x", "y", "z"}) {
      const std::string_view place = take_word(line);
      if (!is_number(place)) break;
      raw_.describe_node(input_.options(), names_.size(), axis, place);
    }
    append_checked(names_, trim(name).empty() ? std::string() : std::move(name));
    input_.count_yield();
  }

  // By its number, or by its name.
  std::uint64_t take_vertex(std::string_view& line) {
    if (line.empty()) input_.fail("a link needs two ids, but its vertex is missing");
    const std::string_view start = line;
    const std::string_view word = take_pajek_number(line);
    if (const auto id = parse_count(word); id && *id >> 62 == 0) {
      if (!own_ids_) check_range(*id);
      if (own_ids_ && !std::ranges::binary_search(sorted_ids_, *id)) fail_range(word);
      return *id;
    }
    if (id_of_name_.empty()) {
      for (std::size_t i = 0; i < names_.size(); ++i) {
        const auto [entry, added] = id_of_name_.emplace(names_[i], listed_[i]);
        if (!added) entry->second = std::nullopt;
      }
    }
    line = start;
    const std::optional<std::uint64_t> named =
        id_of_name_[decode_character_references(take_pajek_name(line))];
    if (!named) fail_range(word);
    line = trim(line);
    return *named;
  }

  void read_links(std::string_view line) {
    // "2: 1 3" is the link 1 3 in relation 2.
    std::string_view rest = line;
    const std::string_view mark = take_word(rest);
    if (mark.ends_with(':')) line = trim(rest);
    const std::uint64_t from = take_vertex(line);
    for (bool more = section_ == Section::kPairs || !line.empty(); more;
         more = section_ == Section::kLists && !line.empty()) {
      if (section_ == Section::kLists && line[0] == '-') line.remove_prefix(1);
      add(from, take_vertex(line));
      if (mark.size() > 1 && mark.ends_with(':'))
        raw_.last_kind().layer = raw_.layer(mark.substr(0, mark.size() - 1));
    }
    take_weight(line);
  }

  void take_weight(std::string_view line) {
    if (input_.options().wants_details() && is_number(line = take_word(line)))
      raw_.describe_link(input_.options(), "weight", line);
  }

  // *Intra has "layer u v", *Inter "layer u layer" and *Multilayer "layer u layer v".
  void read_layered_link(std::string_view line) {
    const std::uint32_t layer = raw_.layer(take_pajek_number(line));
    const std::uint64_t from = take_vertex(line);
    const bool within = section_ == Section::kIntra || raw_.layer(take_pajek_number(line)) == layer;
    add(from, section_ == Section::kInter ? from : take_vertex(line));
    raw_.last_kind().layer = within ? layer : kNoLayer;
    take_weight(line);
  }

  void read_cells(std::string_view line) {
    const auto id_at = [&](std::uint64_t place) {
      return own_ids_ ? sorted_ids_[place] : place + (from_zero_ ? 0 : 1);
    };
    const bool spaced = line.find_first_of(" \t") != line.npos && !contains(line, ", ");
    for (; !line.empty(); ++cell_) {
      const std::string_view word = spaced ? take_word(line) : take_pajek_number(line);
      const auto value = parse_number(word);
      if (!value) input_.fail("expected a number in the matrix, not " + excerpt(word));
      if (cell_ == matrix_cells()) input_.fail("the matrix has more cells than *Vertices allows");
      if (!input_.options().takes_cell(*value)) continue;
      add(id_at(cell_ / matrix_columns()), id_at(first_mode_ + cell_ % matrix_columns()));
      input_.count_yield(32 * matrix_columns() / kExpansionPerLink);
    }
    reaches_count_ = !from_zero_;
  }

  void add(std::uint64_t u, std::uint64_t v) {
    collector_.add_link(static_cast<std::int64_t>(u), static_cast<std::int64_t>(v));
    input_.count_yield();
  }

  RawNetwork finish() && {
    for (const std::uint64_t id : listed_)
      collector_.declare(collector_.key(static_cast<std::int64_t>(id)));
    for (std::uint64_t place = 0; !own_ids_ && place < count_.value_or(0); ++place)
      collector_.declare(collector_.key(static_cast<std::int64_t>(place + (from_zero_ ? 0 : 1))));
    RawNetwork network = std::move(collector_).finish("Pajek");
    if (count_ && !listed_.empty() && listed_.size() != *count_) {
      network.remarks.push_back(fmt::format("the header says {} vertices but the file lists {}",
                                            *count_, listed_.size()));
    }
    if (later_networks_) network.remarks.emplace_back("read only the first of the file's networks");
    if (names_.empty()) return network;
    require_input_memory(kBytesToRelabel * network.labels.size(), "naming the nodes");
    std::vector<std::string> names(network.labels.size());
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (!names_[i].empty()) names[network.declared[i]] = std::move(names_[i]);
    }
    attach_names(network, std::move(names), LabelChoice::kName);
    return network;
  }

  TextInput& input_;
  LinkCollector collector_;
  RawNetwork& raw_ = collector_.raw;
  std::optional<std::uint64_t> count_;
  // The vertices as the file lists them.
  std::vector<std::uint64_t> listed_;
  std::vector<std::string> names_;
  std::vector<std::uint64_t> sorted_ids_;
  // Nothing for a name that two vertices have.
  std::unordered_map<std::string, std::optional<std::uint64_t>> id_of_name_;
  Section section_ = Section::kTitle;
  std::uint64_t first_mode_ = 0;
  std::uint64_t cell_ = 0;
  bool own_ids_ = false;
  bool from_zero_ = false;
  bool reaches_count_ = false;
  bool has_vertices_ = false;
  bool has_links_ = false;
  bool in_other_object_ = false;
  bool later_networks_ = false;
};

}  // namespace

bool has_pajek_keywords(const Evidence& evidence) {
  constexpr int kMostTitleLines = 100;
  std::string_view rest = evidence.text.text;
  for (int index = 0; index < kMostTitleLines; ++index) {
    std::string_view line = take_content_line(rest);
    const std::string keyword = line.starts_with('*') ? take_pajek_keyword(line) : "?";
    if (is_one_of(keyword, "vertices network") ||
        (index == 0 &&
         is_one_of(
             keyword,
             "nodes edges arcs partition vector edgeslist arcslist intra multilayer multiplex")))
      return true;
  }
  return false;
}

RawNetwork parse_pajek(TextInput& input, const Evidence& /*evidence*/) {
  return PajekParser(input).parse();
}

}  // namespace kperc
