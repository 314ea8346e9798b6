// DIMACS and PACE: "c" comments, "p edge nodes links", and a link on each line, after "e" or "a".
#include "src/io/formats/format.hpp"

namespace kperc {
namespace {

struct Problem {
  std::uint64_t nodes;
  std::uint64_t links;
};

bool is_dimacs_comment(std::string_view line) { return line[0] == 'c' || line[0] == 'C'; }

std::optional<Problem> parse_problem(std::string_view line) {
  if (lower_case(take_word(line)) != "p") return std::nullopt;
  const std::string_view kind = take_word(line);
  const auto nodes = parse_count(take_word(line));
  const auto links = parse_count(take_word(line));
  if (!nodes || !links || !is_letter(kind[0]) || is_one_of(kind, "cnf wcnf")) return std::nullopt;
  return Problem{*nodes, *links};
}

}  // namespace

bool has_problem_line(const Evidence& evidence) {
  std::string_view rest = evidence.text.text;
  std::string_view line = take_content_line(rest);
  while (!line.empty() && is_dimacs_comment(line)) line = take_content_line(rest);
  if (!parse_problem(line)) return false;
  // "p q 1 100" may be the first link of an edge list.
  take_word(line);
  std::string_view next = take_content_line(rest);
  const bool known = is_one_of(lower_case(take_word(line)),
                               "edge edges col sp max min asn tw td ds cep clq graph mat");
  return known || (is_one_of(take_word(next), "e a") && is_integer_text(take_word(next)));
}

RawNetwork parse_dimacs(TextInput& input, const Evidence& /*evidence*/) {
  RawNetwork network{.format = "DIMACS"};
  std::optional<Problem> problem;
  for (std::string_view line; input.next_content_line(line);) {
    if (is_dimacs_comment(line)) {
      input.skip_line("comment");
      continue;
    }
    if (!problem) {
      problem = parse_problem(line);
      if (!problem)
        input.fail("expected a line such as \"p edge nodes links\", not " + excerpt(line));
      require_network_fits(problem->nodes, problem->links);
      network.labels = Labels(static_cast<NodeId>(problem->nodes), 1);
      continue;
    }
    const std::string kind = is_digit(line[0]) ? "e" : lower_case(take_word(line));
    if (is_one_of(kind, "n v d x")) {
      input.skip_line("attributes");
      continue;
    }
    if (kind != "e" && kind != "a")
      input.fail("a DIMACS line cannot start with " + excerpt(kind) + " here");
    if (input.options().directed) network.next_kind().both_ways = kind == "e";
    const NodeId from = take_node_number(line, problem->nodes, "node");
    append_checked(network.links, Link{from, take_node_number(line, problem->nodes, "node")});
    if (!line.empty()) network.describe_link(input.options(), "weight", take_word(line));
    input.count_yield();
  }
  if (!problem) input.fail("the file has no line such as \"p edge nodes links\"");
  // Some files count each link at both its ends.
  if (network.links.size() < problem->links && 2 * network.links.size() != problem->links) {
    input.fail("the file ends after {} of the {} links that its header promises: it is truncated",
               network.links.size(), problem->links);
  }
  network.stated_links = problem->links;
  return network;
}

}  // namespace kperc
