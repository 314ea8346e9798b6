#include "src/reproduce/page.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstdlib>
#include <span>

#include "kperc/version.hpp"
#include "src/plot/layout.hpp"
#include "src/table/display.hpp"

namespace kperc {
namespace {

constexpr std::string_view kPageHead = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>K-cores with reinforced nodes: the paper, reproduced</title>
<style>
body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff;
       max-width: 82rem; margin: 0 auto; padding: 1rem 1.5rem 4rem; }
h1 { font-size: 1.7rem; line-height: 1.25; }
h2 { font-size: 1.25rem; margin-top: 2.5rem; padding-top: 1rem; border-top: 1px solid #ccc; }
p { max-width: 52rem; }
a { color: #0062a3; }
sub { line-height: 0; }
img { max-width: 100%; height: auto; }
code { font: 0.85rem/1.4 ui-monospace, monospace; overflow-wrap: anywhere; }
.remark { background: #fff6e0; border-left: 4px solid #e69f00; padding: 0.5rem 0.8rem; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-size: 0.95rem; font-variant-numeric: tabular-nums; }
th, td { text-align: left; vertical-align: baseline; padding: 0.3rem 1.2rem 0.3rem 0;
         border-bottom: 1px solid #e2e2e2; white-space: nowrap; }
td:has(code) { white-space: normal; min-width: 20rem; }
#numbers + p + .scroll td:nth-child(2) { white-space: normal; }
small { color: #555; }
</style>
</head>
<body>
<h1>K-cores with reinforced nodes: the paper, reproduced</h1>
)";

std::string html_text(std::string_view text) {
  std::string html;
  for (const char letter : printable(text)) {
    if (std::string_view("&<>\"").find(letter) == std::string_view::npos) {
      html += letter;
    } else {
      html += fmt::format("&#{};", static_cast<int>(letter));
    }
  }
  return html;
}

// For the page's own words, in which n_g and q^α stand for a subscript and a superscript.
std::string html_prose(std::string_view text) {
  std::string html = html_text(text);
  for (std::size_t at = 0; (at = html.find_first_of("_^", at)) != std::string::npos;) {
    const std::size_t length = html.compare(at + 1, 2, "α") == 0 ? 2 : 1;
    html.replace(at, 1 + length,
                 fmt::format("<{0}>{1}</{0}>", html[at] == '_' ? "sub" : "sup",
                             html.substr(at + 1, length)));
  }
  return html;
}

std::string html_code(std::string_view text) {
  return fmt::format("<code>{}</code>", html_text(text));
}

std::string html_link(std::string_view target, std::string_view text) {
  return fmt::format("<a href=\"{}\">{}</a>", target, text);
}

// The first row is the header, and cells are HTML.
std::string html_table(const std::vector<std::vector<std::string>>& rows) {
  std::string html = "<div class=\"scroll\"><table>\n";
  for (const std::vector<std::string>& row : rows) {
    html += "<tr>";
    for (const std::string& cell : row)
      html += fmt::format("<{0}>{1}</{0}>", &row == rows.data() ? "th" : "td", cell);
    html += "</tr>\n";
  }
  return html + "</table></div>\n";
}

using GapMember = std::optional<Gap> PanelSource::*;

// Of all the sources; empty if none compares simulation with theory.
std::string largest_gap_html(std::span<const PanelSource> sources, GapMember member) {
  const Gap* largest = nullptr;
  std::string panels;
  for (const PanelSource& source : sources) {
    const std::optional<Gap>& gap = source.*member;
    if (!gap || (largest != nullptr && gap->size <= largest->size)) continue;
    largest = &*gap;
    if (sources.size() > 1) panels = fmt::format("({}) ", source.letters);
  }
  if (largest == nullptr) return "";
  return fmt::format("{:.4f} <small>{}{}</small>", largest->size, panels,
                     html_text(largest->place));
}

std::string contents_html(const std::vector<PageSection>& sections) {
  std::vector<std::vector<std::string>> rows{
      {"Figure", "Panels", "Largest gap", "Away from transitions"}};
  for (const auto& [name, number, title, paper_figure] : sections) {
    const std::size_t panels = paper_figure.figure.panels.size();
    rows.push_back(
        {html_link("#" + name, (number > 0 ? fmt::format("{}. ", number) : "") + html_text(title)),
         panels == 0 ? "skipped" : std::to_string(panels),
         largest_gap_html(paper_figure.sources, &PanelSource::largest_gap),
         largest_gap_html(paper_figure.sources, &PanelSource::gap_away_from_transitions)});
  }
  return "<h2>Simulation against theory</h2>\n<p>" +
         html_prose(
             "A gap is the absolute difference in n_g between simulation and mean-field theory. A "
             "finite graph rounds off and shifts a transition, so next to a jump the gap can be as "
             "large as the jump. The last column leaves out points within 0.02 in p, or 0.2 in c, "
             "of a transition. Just above q_c there is none, but the curve is steep enough for a "
             "large gap.") +
         "</p>\n" + html_table(rows);
}

std::string disagreement_html(double computed, const std::string& printed) {
  const double excess = computed / std::strtod(printed.c_str(), nullptr) - 1;
  return std::isfinite(excess) ? fmt::format("<b>no</b>, {:+.2f}%", 100 * excess) : "<b>no</b>";
}

std::string numbers_html(const Table& numbers) {
  std::vector<std::vector<std::string>> rows{
      {"Figure", "Quantity", "Printed", "Computed", "Agrees", "Command"}};
  const std::vector<double> computed = numbers.numbers("computed");
  std::string last_command;
  for (std::size_t i = 0; i < computed.size(); ++i) {
    const auto text = [&](std::string_view column) {
      const auto* value = std::get_if<std::string>(&numbers.rows[i][numbers.index_of(column)]);
      return value == nullptr ? std::string() : *value;
    };
    const std::string command = text("command");
    rows.push_back(
        {text("figure"), html_prose(text("quantity")),
         text("printed") == "inf" ? "∞" : text("printed"),
         std::isnan(computed[i])   ? "skipped"
         : std::isinf(computed[i]) ? "∞"
                                   : fmt::format("{:.7g}", computed[i]),
         text("agrees") == "no" ? disagreement_html(computed[i], text("printed")) : text("agrees"),
         command == last_command || command.empty() ? "" : html_code(command)});
    last_command = command;
  }
  return "<h2 id=\"numbers\">The paper's numbers</h2>\n<p>Every result that the text and captions "
         "print. A computed value agrees if it rounds to the printed digits. For figure 8 the text "
         "says q = 0.5 and 0.55, which is read here as w. Figure 1 is a drawing of a 16-node graph "
         "whose links the text does not list, so its counts are not recomputed. Data: " +
         html_link("printed-numbers.csv", "printed-numbers.csv") + "</p>\n" + html_table(rows);
}

std::string sources_html(const std::vector<PanelSource>& sources) {
  const bool compares = sources.front().largest_gap.has_value();
  std::vector<std::vector<std::string>> rows{{"Panels", "Command"}};
  if (compares) rows[0].insert(rows[0].end(), {"Largest gap", "Away from transitions"});
  for (const PanelSource& source : sources) {
    std::string commands;
    for (const Invocation& command : source.commands)
      commands.append(commands.empty() ? "" : "<br>").append(html_code(shell_command(command)));
    rows.push_back({fmt::format("({})", source.letters), commands});
    if (!compares) continue;
    for (const GapMember member :
         {&PanelSource::largest_gap, &PanelSource::gap_away_from_transitions}) {
      rows.back().push_back(largest_gap_html({&source, 1}, member));
    }
  }
  return html_table(rows);
}

std::string section_html(const PageSection& section) {
  const auto& [name, number, title, paper_figure] = section;
  std::string html =
      fmt::format("<h2 id=\"{}\">{}{}</h2>\n", name,
                  number > 0 ? fmt::format("Figure {}. ", number) : "", html_text(title));
  if (!paper_figure.verdict.empty())
    html += fmt::format("<p class=\"remark\">{}</p>\n", html_text(paper_figure.verdict));
  if (paper_figure.figure.panels.empty())
    return html + "<p>Skipped: it needs the protein network, as the note at the top says.</p>\n";
  const Layout layout = lay_out(paper_figure.figure);
  const std::string image =
      fmt::format(R"(<img src="{}.svg" width="{}" height="{}" alt="{}">)", name, layout.width,
                  layout.height, html_text(paper_figure.caption));
  html += fmt::format("<p>{}</p>\n<p>{}</p>\n{}\n<p>Data: ", html_prose(paper_figure.caption),
                      html_prose(paper_figure.choices), html_link(name + ".svg", image));
  for (const auto& [suffix, table] : paper_figure.data) {
    const std::string file = fmt::format("{}{}.csv", name, suffix);
    html += html_link(file, file) + " · ";
  }
  return html + html_link(name + ".svg.gp", "gnuplot script") + "</p>\n" +
         sources_html(paper_figure.sources);
}

}  // namespace

std::string report_page(const Reproduction& reproduction, const std::vector<std::string>& remarks,
                        const std::vector<PageSection>& sections, const Table& numbers) {
  std::string html(kPageHead);
  html += fmt::format(
      "<p>The data figures of Rui Ma, Yanqing Hu and Jin-Hua Zhao, <i>Random node reinforcement "
      "and K-core structure of complex networks</i> (arXiv:2205.15506), rebuilt from their "
      "captions by kperc {} with seed {}. Figures and panels are numbered as in the paper.</p>\n",
      version(), html_text(reproduction.seed));
  for (const std::string& remark : remarks)
    html += fmt::format("<p class=\"remark\">{}</p>\n", html_text(remark));
  html += contents_html(sections) + numbers_html(numbers);
  for (const PageSection& section : sections) html += section_html(section);
  return html + "</body>\n</html>\n";
}

}  // namespace kperc
