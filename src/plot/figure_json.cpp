#include "src/plot/figure_json.hpp"

#include <nlohmann/json.hpp>

#include "src/plot/layout.hpp"

namespace kperc {
namespace {

using Json = nlohmann::json;

Json json_of_text(const PlotText& text) {
  constexpr const char* kLetterings[] = {"upright", "italic", "subscript", "superscript"};
  Json runs = Json::array();
  for (const auto& [letters, lettering] : text.runs())
    runs.push_back(Json::array({letters, kLetterings[static_cast<int>(lettering)]}));
  return runs;
}

Json json_of_lines(const std::vector<PlotText>& lines) {
  Json json = Json::array();
  for (const PlotText& line : lines) json.push_back(json_of_text(line));
  return json;
}

Json json_of_axis(const PlotAxis& axis, const Scale& scale) {
  return {{"label", json_of_text(axis.label)},
          {"low", scale.low},
          {"high", scale.high},
          {"logarithmic", scale.logarithmic},
          {"whole_numbers", axis.whole_numbers},
          {"names", json_of_lines(axis.names)}};
}

Json json_of_series(const Series& series, const Frame& frame) {
  constexpr const char* kStrokes[] = {"line",    "dashed",          "dotted",
                                      "markers", "markers_on_line", "highlight"};
  Json points = Json::array();
  for (const PlotPoint& point : series.points) points.push_back({point.x, point.y, point.error});
  return {{"stroke", kStrokes[static_cast<int>(series.stroke)]},
          {"colour", colour_of(series, frame)},
          {"shape", series.shape},
          {"title", json_of_text(series.title)},
          {"scale", series.scale},
          {"points", points}};
}

// Its centre is in shares of the axes, from their bottom left corner.
Json json_of_legend(const Frame& frame) {
  if (frame.legend.entries.empty()) return nullptr;
  const Box& box = frame.legend.box;
  return {{"columns", frame.legend.column_widths.size()},
          {"centre",
           {(box.left + box.width / 2 - frame.box.left) / frame.box.width,
            (frame.box.bottom() - box.top - box.height / 2) / frame.box.height}}};
}

Json json_of_panel(const Panel& panel, const Frame& frame) {
  Json json{{"subject", panel.title.plain()},
            {"title", json_of_text(panel.title)},
            {"heading", json_of_lines(frame.title)},
            {"x", json_of_axis(panel.x, frame.x)},
            {"y", json_of_axis(panel.y, frame.y)},
            {"zero_line", panel.zero_line},
            {"legend", json_of_legend(frame)},
            {"series", Json::array()},
            {"labels", Json::array()},
            {"tiles", Json::array()},
            {"colours", panel.colours ? json_of_axis(*panel.colours, frame.colours) : Json()}};
  for (const Series& series : panel.series) json["series"].push_back(json_of_series(series, frame));
  for (const PlotLabel& label : panel.labels)
    json["labels"].push_back({json_of_text(label.text), label.x, label.y, label.right, label.up});
  for (const Tile& tile : panel.tiles)
    json["tiles"].push_back({tile.left, tile.right, tile.bottom, tile.top, tile.value});
  for (int step = 0; panel.colours && step <= 4; ++step)
    json["colours"]["ramp"].push_back(scale_colour(step / 4.0));
  return json;
}

}  // namespace

std::string figure_json(const Figure& figure) {
  constexpr const char* kPlaces[] = {"outside",    "best",        "upper left", "upper right",
                                     "lower left", "lower right", "none"};
  const Layout layout = lay_out(figure);
  Json json{{"title", json_of_lines(layout.title)},
            {"inches", {layout.width / kPixelsPerInch, layout.height / kPixelsPerInch}},
            {"font_points", 72 * layout.font / kPixelsPerInch},
            {"columns", layout.columns},
            {"legend", kPlaces[static_cast<int>(figure.legend)]},
            {"panels", Json::array()}};
  for (std::size_t index = 0; index < figure.panels.size(); ++index)
    json["panels"].push_back(json_of_panel(figure.panels[index], layout.frames[index]));
  return json.dump();
}

}  // namespace kperc
