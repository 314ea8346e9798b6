// UCINET's DL: keywords, perhaps lists of labels, "data:", and a matrix or lists of links.
#include <array>
#include <unordered_map>

#include "src/io/formats/format.hpp"

namespace kperc {
namespace {

// Removes a word or a quoted label. Blanks and the `gaps` part them.
std::string_view take_dl_token(std::string_view& line, std::string_view gaps = " \t,") {
  line.remove_prefix(std::min(line.find_first_not_of(gaps), line.size()));
  const bool quoted = line.starts_with('"') || line.starts_with('\'');
  std::size_t end = quoted ? line.find(line[0], 1) : line.npos;
  std::string_view token;
  if (end != line.npos) {
    token = line.substr(1, end++ - 1);
  } else {
    token = line.substr(0, end = std::min(line.find_first_of(gaps), line.size()));
  }
  line.remove_prefix(end);
  line.remove_prefix(std::min(line.find_first_not_of(gaps), line.size()));
  return token;
}

// The rows or the columns.
struct DlSide {
  std::optional<std::uint64_t> count;
  bool embedded = false;
  std::vector<std::string> label_lines;
  std::vector<std::string> labels;
  std::unordered_map<std::string, NodeId> place_of;

  // Labels are words, unless only whole lines or the parts between commas have the right number.
  void split_labels() {
    for (const std::string_view gaps : {" \t,", ",\t", "\n"}) {
      labels.clear();
      for (std::string_view line : label_lines)
        while (!line.empty()) labels.emplace_back(trim(take_dl_token(line = trim(line), gaps)));
      if (labels.size() <= count.value_or(labels.size())) break;
    }
    if (labels.size() > count.value_or(labels.size()))
      throw InputFault("there are {} labels for {} nodes", labels.size(), count.value_or(0));
    for (NodeId place = 0; place < labels.size(); ++place)
      place_of.emplace(lower_case(labels[place]), place);
  }

  // UCINET ignores the case of labels.
  NodeId place(std::string_view token) {
    if (token.empty()) throw InputFault("a link needs two ids");
    const auto number = parse_count(token);
    if (!embedded && number) {
      if (*number >= 1 && *number <= count.value_or(kMaxNodes / 2))
        return static_cast<NodeId>(*number - 1);
      throw InputFault("the node {} is not a number from 1 to {}, as the header requires",
                       excerpt(token), count.value_or(kMaxNodes / 2));
    }
    const auto [entry, added] =
        place_of.emplace(lower_case(token), static_cast<NodeId>(labels.size()));
    if (!added) return entry->second;
    if (!embedded || labels.size() == count) {
      throw InputFault("the label {} is {}", excerpt(token),
                       embedded ? "one more than the header allows" : "unknown");
    }
    append_checked(labels, std::string(token));
    return entry->second;
  }
};

class DlParser {
 public:
  explicit DlParser(TextInput& input) : input_(input) {}

  RawNetwork parse() && {
    read_header();
    two_modes_ = two_modes_ || format_.ends_with('2');
    if (!two_modes_) {
      if (rows().label_lines.empty()) rows().label_lines = sides_[1].label_lines;
      if (!rows().count) rows().count = sides_[1].count;
    }
    for (DlSide& side : sides_) side.split_labels();
    relations_.split_labels();
    if (relations_.label_lines.size() == matrices_ && relations_.labels.size() > matrices_)
      relations_.labels = relations_.label_lines;
    network_.undirected = format_[0] == 'u' || format_[0] == 'l';
    if (is_one_of(format_, "fullmatrix fm full upperhalf uh lowerhalf lh")) {
      read_matrices();
    } else if (is_one_of(
                   format_,
                   "edgelist1 el1 edgelist2 el2 edgelist nodelist1 nl1 nodelist2 nl2 nodelist")) {
      read_lists();
    } else {
      input_.fail("the DL format " + excerpt(format_) +
                  " is not supported; export a full matrix or an edge list");
    }
    return std::move(*this).finish();
  }

 private:
  DlSide& rows() { return sides_[0]; }
  DlSide& columns() { return sides_[two_modes_ ? 1 : 0]; }

  static bool is_keyword_line(std::string_view line) {
    const std::string text = lower_case(line.substr(0, 40));
    std::string_view rest = text;
    const std::string_view first = take_dl_token(rest, " \t:=");
    if (is_one_of(first, "row col column matrix level")) return rest.starts_with("label");
    if (first == "labels") return contains(text, ":") || rest.starts_with("embedded");
    return is_one_of(first, "data format diagonal n nr nc nm") &&
           text.find_first_of(":=") != text.npos;
  }

  void read_header() {
    for (;;) {
      if (!input_.next_content_line(line_))
        input_.fail("the file ends before \"data:\": it is truncated");
      if (label_list_ != nullptr && !is_keyword_line(line_)) {
        append_checked(*label_list_, std::string(line_));
        input_.count_yield();
      } else if (read_keywords()) {
        return;
      }
    }
  }

  // True at "data:".
  bool read_keywords() {
    const auto next = [&] { return lower_case(take_dl_token(line_, " \t,=:")); };
    const auto next_count = [&] {
      const auto count = parse_count(next());
      if (!count) input_.fail("expected a number after N, NR, NC or NM");
      require_network_fits(*count, 0);
      return *count;
    };
    label_list_ = nullptr;
    for (std::string owner; !line_.empty();) {
      const std::string word = next();
      if (word == "data") return true;
      if (is_one_of(word, "n nr nc")) {
        sides_[word == "nc" ? 1 : 0].count = next_count();
        two_modes_ = two_modes_ || word != "n";
      } else if (is_one_of(word, "nm nmat")) {
        matrices_ = next_count();
      } else if (word == "format") {
        format_ = next();
      } else if (word == "diagonal") {
        has_diagonal_ = !is_one_of(next(), "absent no");
      } else if (is_one_of(word, "row col column matrix level")) {
        owner = word;
      } else if (is_one_of(word, "labels label")) {
        start_labels(std::exchange(owner, ""));
      } else if (word != "dl" && !word.empty()) {
        input_.fail("the DL keyword " + excerpt(word) + " is not supported");
      }
    }
    return false;
  }

  void start_labels(const std::string& owner) {
    if (lower_case(line_.substr(0, 8)) == "embedded") {
      take_dl_token(line_, " \t,=:");
      sides_[0].embedded = sides_[0].embedded || owner.empty() || owner == "row";
      sides_[1].embedded = sides_[1].embedded || owner.empty() || owner.starts_with("col");
      return;
    }
    label_list_ = is_one_of(owner, "matrix level")
                      ? &relations_.label_lines
                      : &sides_[owner.starts_with("col") ? 1 : 0].label_lines;
    // The labels may share their line with "data:".
    const std::size_t data = std::min(lower_case(line_).find("data:"), line_.size());
    if (data > 0) label_list_->emplace_back(trim(line_.substr(0, data)));
    line_.remove_prefix(data);
  }

  void start_relation(std::uint64_t place) {
    if (matrices_ < 2 && place == 0) return;
    const std::uint32_t layer = network_.next_kind().layer =
        network_.layer(std::to_string(place + 1));
    if (place < relations_.labels.size() && !relations_.labels[place].empty())
      network_.layers[layer].name = relations_.labels[place];
  }

  // A matrix may wrap its rows anywhere.
  std::string_view next_token() {
    while (line_.empty() || line_ == "!") {
      if (!input_.next_content_line(line_))
        input_.fail("the file ends inside its matrix: it is truncated");
    }
    return take_dl_token(line_);
  }

  void read_matrices() {
    if (!rows().count || !columns().count) input_.fail("a matrix needs N, or NR and NC");
    const std::uint64_t height = rows().count.value_or(0);
    const std::uint64_t width = columns().count.value_or(0);
    const bool labelled_rows = sides_[0].embedded;
    const bool labelled_columns = sides_[1].embedded;
    columns().embedded = columns().embedded || labelled_columns;
    for (std::uint64_t matrix = 0; matrix < matrices_ && height * width > 1; ++matrix) {
      start_relation(matrix);
      network_.expect_cells(input_.options());
      std::vector<NodeId> column_at;
      while (labelled_columns && column_at.size() < width)
        append_checked(column_at, columns().place(next_token()));
      for (std::uint64_t i = 0; i < height; ++i) {
        const NodeId row = labelled_rows ? rows().place(next_token()) : static_cast<NodeId>(i);
        const std::uint64_t end = format_[0] == 'l' ? std::min(i + 1, width) : width;
        for (std::uint64_t j = format_[0] == 'u' ? i : 0; j < end; ++j) {
          if (i == j && !has_diagonal_) continue;
          const std::string_view cell = next_token();
          const auto value = cell_value(cell);
          if (!value) input_.fail("expected a number in the matrix, not " + excerpt(cell));
          if (!input_.options().takes_cell(*value)) continue;
          append_checked(network_.links,
                         Link{row, labelled_columns ? column_at[j] : static_cast<NodeId>(j)});
          input_.count_yield(1 + 32 * width / kExpansionPerLink);
        }
      }
    }
    while (line_.empty() || line_ == "!") {
      if (!input_.next_content_line(line_)) return;
    }
    if (height * width > 1) input_.fail("the matrix has more cells than the header allows");
  }

  void read_lists() {
    const bool pairs = format_[0] == 'e';
    std::uint64_t relation = 0;
    start_relation(relation);
    do {
      if (line_ == "!" && ++relation < matrices_) start_relation(relation);
      if (line_.empty() || line_ == "!") continue;
      const NodeId row = rows().place(take_dl_token(line_));
      rows_seen_ = std::max(rows_seen_, row + 1);
      while (!line_.empty()) {
        const NodeId column = columns().place(take_dl_token(line_));
        // An edge list is a sparse matrix, in which 0 says that there is no tie.
        const std::string_view weight = pairs ? take_dl_token(line_) : "";
        columns_seen_ = std::max(columns_seen_, column + 1);
        if (parse_number(weight) == 0.0) {
          input_.skip_line("value 0");
        } else {
          append_checked(network_.links, Link{row, column});
          if (is_number(weight)) network_.describe_link(input_.options(), "weight", weight);
        }
        input_.count_yield();
        if (pairs) break;
      }
    } while (input_.next_content_line(line_));
  }

  RawNetwork finish() && {
    // UCINET may write NR and NC for a square matrix, with the same labels twice.
    if (two_modes_ && !rows().labels.empty() && rows().labels == columns().labels)
      two_modes_ = false;
    const std::uint64_t height = rows().count.value_or(std::max<std::uint64_t>(
        {rows_seen_, two_modes_ ? 0 : columns_seen_, rows().labels.size()}));
    const std::uint64_t width = two_modes_ ? columns().count.value_or(std::max<std::uint64_t>(
                                                 columns_seen_, columns().labels.size()))
                                           : 0;
    require_network_fits(height + width, 0);
    if (two_modes_) {
      for (Link& link : network_.links) link.v += static_cast<NodeId>(height);
    }
    RawNetwork network = std::move(network_);
    network.labels = Labels(static_cast<NodeId>(height + width), 1);
    std::vector<std::string> names = rows().labels;
    if (!two_modes_) {
      attach_names(network, std::move(names), LabelChoice::kName);
      return network;
    }
    const auto in_rows = [&](const std::string& label) {
      return rows().place_of.contains(lower_case(label));
    };
    const std::vector<std::string>& right = columns().labels;
    if (names.empty() || right.empty()) {
      label_two_modes(network, static_cast<NodeId>(height));
      return network;
    }
    const bool clash = std::ranges::any_of(right, in_rows);
    require_input_memory(kBytesToRelabel * static_cast<double>(height + width), "naming the nodes");
    for (std::string& name : names) name = clash ? side_label(false, name) : name;
    names.resize(height);
    for (const std::string& name : right) names.push_back(clash ? side_label(true, name) : name);
    network.format += ", two-mode";
    attach_names(network, std::move(names), LabelChoice::kName);
    return network;
  }

  TextInput& input_;
  std::string_view line_;
  std::array<DlSide, 2> sides_;
  DlSide relations_;
  // Where the lines after "labels:" go.
  std::vector<std::string>* label_list_ = nullptr;
  std::string format_ = "fullmatrix";
  std::uint64_t matrices_ = 1;
  bool has_diagonal_ = true;
  bool two_modes_ = false;
  NodeId rows_seen_ = 0;
  NodeId columns_seen_ = 0;
  RawNetwork network_{.format = "UCINET DL"};
};

}  // namespace

bool starts_with_dl(const Evidence& evidence) {
  std::string_view rest = evidence.text.text;
  std::string head = lower_case(take_content_line(rest).substr(0, 200));
  head.append(" ").append(lower_case(take_content_line(rest).substr(0, 200)));
  std::string_view words = head;
  const bool starts = take_dl_token(words, " \t,:") == "dl";
  const std::string_view keyword = take_dl_token(words, " \t,=:");
  const bool size = is_one_of(keyword, "n nr nc nm") &&
                    (contains(head, "=") || contains(lower_case(evidence.text.text), "data:"));
  return starts && (size || is_one_of(keyword, "format labels"));
}

RawNetwork parse_ucinet(TextInput& input, const Evidence& /*evidence*/) {
  return DlParser(input).parse();
}

}  // namespace kperc
