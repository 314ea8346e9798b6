#include "src/plot/figure_json.hpp"

#include <nlohmann/json.hpp>

#include "src/plot/layout.hpp"

namespace kperc {
namespace {

using Json = nlohmann::json;

Json json_of_axis(const PlotAxis& axis, const Scale& scale) {
  return {{"label", axis.label},
          {"low", scale.low},
          {"high", scale.high},
          {"logarithmic", axis.logarithmic},
          {"whole_numbers", axis.whole_numbers}};
}

Json json_of_series(const Series& series) {
  constexpr const char* kStrokes[] = {"line",    "dashed",          "dotted",
                                      "markers", "markers_on_line", "highlight"};
  Json points = Json::array();
  for (const PlotPoint& point : series.points) points.push_back({point.x, point.y, point.error});
  return {{"stroke", kStrokes[static_cast<int>(series.stroke)]},
          {"colour", series.colour},
          {"shape", series.shape},
          {"title", series.title},
          {"scale", series.scale},
          {"points", points}};
}

Json json_of_panel(const Panel& panel, const Frame& frame) {
  Json json{{"title", panel.title},
            {"x", json_of_axis(panel.x, x_scale(panel))},
            {"y", json_of_axis(panel.y, y_scale(panel))},
            {"zero_line", panel.zero_line},
            {"legend", frame.legend},
            {"series", Json::array()},
            {"labels", Json::array()},
            {"tiles", Json::array()},
            {"colours", nullptr}};
  for (const Series& series : panel.series) json["series"].push_back(json_of_series(series));
  for (const PlotLabel& label : panel.labels)
    json["labels"].push_back({label.text, label.x, label.y, label.right, label.up});
  for (const Tile& tile : panel.tiles)
    json["tiles"].push_back({tile.left, tile.right, tile.bottom, tile.top, tile.value});
  if (!panel.colours) return json;
  Json ramp = Json::array();
  for (int step = 0; step <= 4; ++step) ramp.push_back(scale_colour(step / 4.0));
  json["colours"] = {{"label", panel.colours->label},
                     {"low", panel.colours->low},
                     {"high", panel.colours->high},
                     {"ramp", ramp}};
  return json;
}

}  // namespace

std::string figure_json(const Figure& figure) {
  const Layout layout = lay_out(figure);
  Json json{{"title", figure.title}, {"columns", figure.columns}, {"panels", Json::array()}};
  for (std::size_t index = 0; index < figure.panels.size(); ++index)
    json["panels"].push_back(json_of_panel(figure.panels[index], layout.frames[index]));
  return json.dump();
}

}  // namespace kperc
