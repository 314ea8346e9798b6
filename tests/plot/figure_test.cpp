#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <set>

#include "kperc/kperc.hpp"
#include "src/figures/avalanche_figure.hpp"
#include "src/figures/curve_figure.hpp"
#include "src/figures/gain_figure.hpp"
#include "src/figures/phase_figure.hpp"
#include "src/plot/facets.hpp"
#include "src/plot/layout.hpp"
#include "src/plot/style.hpp"
#include "tests/options/settings_of.hpp"

namespace kperc {
namespace {

Parameters on_small_er() {
  return {.model = "er", .nodes = {200}, .c = {10}, .K = {3}, .realizations = 32};
}

std::vector<Series> drawn_with(const Panel& panel, Stroke stroke) {
  std::vector<Series> found;
  for (const Series& series : panel.series) {
    if (series.stroke == stroke && !series.points.empty()) found.push_back(series);
  }
  return found;
}

PlotLabel label_named(const Panel& panel, const std::string& text) {
  for (const PlotLabel& label : panel.labels) {
    if (label.text.plain() == text) return label;
  }
  ADD_FAILURE() << "no label " << text;
  return {};
}

TEST(CurveFigure, TakesTheParameterWithMostValuesAsItsAxis) {
  Parameters parameters = on_small_er();
  parameters.p = {0.5, 0.7};
  parameters.q = {0.3, 0, 0.1};
  const Table table = simulate(parameters);
  const Panel giant = curve_figure(settings_of("compare", parameters), table).panels.at(1);
  EXPECT_EQ(giant.x.label, symbol("q"));
  const std::vector<Series> markers = drawn_with(giant, Stroke::kMarkers);
  ASSERT_EQ(markers.size(), 2);
  EXPECT_EQ(markers[1].title.plain(), "p = 0.7");
  const PlotPoint last = markers[1].points.at(2);
  EXPECT_EQ(last.x, 0.3);
  EXPECT_EQ(last.y, table.numbers("ng")[3]);
  EXPECT_EQ(last.error, table.numbers("ng_se")[3]);
  const Panel spread = spread_figure(settings_of("compare", parameters), table).panels.at(1);
  EXPECT_EQ(drawn_with(spread, Stroke::kMarkers).at(1).points.at(2).error,
            table.numbers("ng_sd")[3]);
}

TEST(CurveFigure, DotsAJumpAtItsExactPlaceOnACoarseGrid) {
  Parameters parameters = on_small_er();
  parameters.c = {1, 3, 5};
  const Panel giant =
      curve_figure(settings_of("compare", parameters), compare(parameters)).panels.at(1);
  const std::vector<PlotPoint> jump = drawn_with(giant, Stroke::kDotted).at(0).points;
  EXPECT_NEAR(jump[0].x, 3.350919, 1e-6);
  EXPECT_EQ(jump[1].x, jump[0].x);
  EXPECT_EQ(jump[0].y, 0);
  EXPECT_NEAR(jump[1].y, 0.26758, 1e-5);

  const std::vector<PlotPoint> line = drawn_with(giant, Stroke::kLine).at(0).points;
  ASSERT_GT(line.size(), 400);
  for (std::size_t i = 1; i < line.size(); ++i) {
    EXPECT_FALSE(std::abs(line[i].y - line[i - 1].y) > 0.05) << "a solid jump at " << line[i].x;
  }
}

TEST(CurveFigure, GivesEachKItsOwnPanelsWhenColoursAreTaken) {
  Parameters parameters = on_small_er();
  parameters.K = {2, 3};
  parameters.p = {0, 0.5, 1};
  parameters.q = {0, 0.1};
  const Figure figure = curve_figure(settings_of("compare", parameters), theory(parameters));
  ASSERT_EQ(figure.panels.size(), 4);
  EXPECT_EQ(figure.panels[3].title.plain(), "giant component, K = 3");
  EXPECT_THAT(drawn_with(figure.panels[1], Stroke::kDotted), testing::IsEmpty());
  EXPECT_EQ(drawn_with(figure.panels[3], Stroke::kDotted).size(), 1);
}

TEST(PhaseFigure, LabelsTheEndPointsAndEachPhaseInItsOwnRegion) {
  const Parameters parameters{.model = "er", .K = {3}, .along = "c", .critical = true};
  const Panel panel =
      phase_figure(settings_of("phase", parameters), phase(parameters)).panels.at(0);
  EXPECT_NEAR(label_named(panel, "A").x, 1 - std::exp(1) / 3, 1e-6);
  EXPECT_NEAR(label_named(panel, "B").x, 0.062757, 2e-6);

  const auto giant_at = [&](const PlotLabel& label) {
    return theory({.model = "er", .c = {label.y}, .K = {3}, .q = {label.x}}).numbers("ng")[0];
  };
  EXPECT_EQ(giant_at(label_named(panel, "P")), 0);
  EXPECT_GT(giant_at(label_named(panel, "F1")), 0);
  EXPECT_GT(giant_at(label_named(panel, "F2")), 0);
  EXPECT_LT(label_named(panel, "F1").x, label_named(panel, "A").x);
  EXPECT_GT(label_named(panel, "F2").x, label_named(panel, "A").x);
}

// Beyond q = 1/c the reinforced nodes percolate by themselves, below jumps that still go on.
TEST(PhaseFigure, PutsPOnlyWhereNoDiagramPercolates) {
  const Parameters parameters{
      .model = "er", .c = {10}, .K = {3, 6}, .along = "p", .critical = true};
  const PlotLabel label = label_named(
      phase_figure(settings_of("phase", parameters), phase(parameters)).panels.at(0), "P");
  const Table sizes =
      theory({.model = "er", .c = {10}, .K = {3, 6}, .p = {label.y}, .q = {label.x}});
  EXPECT_THAT(sizes.numbers("ng"), testing::ElementsAre(0, 0));
}

// There the line is so steep that an even grid of q would stop it in mid-air.
TEST(PhaseFigure, FollowsTheContinuousLineDownToItsEnd) {
  const Parameters parameters{.model = "rr", .degree = 10, .K = {6}, .critical = true};
  const Panel panel =
      phase_figure(settings_of("phase", parameters), phase(parameters)).panels.at(0);
  const PlotPoint end = drawn_with(panel, Stroke::kLine).at(0).points.back();
  EXPECT_NEAR(end.x, 1.0 / 9, 1e-5);
  EXPECT_LT(end.y, 0.002);
  EXPECT_GT(label_named(panel, "F2").x, label_named(panel, "A").x);
}

TEST(GainFigure, MarksAndNamesTheOptimum) {
  Parameters parameters = on_small_er();
  parameters.p = {0.7};
  parameters.w = {0.31};
  const Settings settings = settings_of("gain", parameters);
  const Panel panel = gain_figure(settings, gain_tables(settings)).panels.at(0);
  const PlotPoint best = drawn_with(panel, Stroke::kHighlight).at(0).points.at(0);
  EXPECT_NEAR(best.x, 0.606, 5e-4);
  EXPECT_NEAR(best.y, 0.0134535, 5e-8);
  EXPECT_EQ(panel.series[0].title.plain(), "q* = 0.606");
}

TEST(GainFigure, JoinsAJumpToItsCurve) {
  Parameters parameters = on_small_er();
  parameters.p = {0.3};
  parameters.w = {0.5};
  parameters.q = evenly_spaced(0, 0.04, 401);
  const Settings settings = settings_of("gain", parameters);
  const Panel panel = gain_figure(settings, gain_tables(settings)).panels.at(0);
  const std::vector<PlotPoint> line = drawn_with(panel, Stroke::kLine).at(0).points;
  const auto gap = std::find_if(line.begin(), line.end(),
                                [](const PlotPoint& point) { return std::isnan(point.y); });
  ASSERT_NE(gap, line.end());
  EXPECT_GT(gap[1].y - gap[-1].y, 0.05);
  EXPECT_NEAR(gap[-2].y, gap[-1].y, 0.004);
  EXPECT_NEAR(gap[2].y, gap[1].y, 0.008);
}

TEST(Layout, KeepsLegendsOutOfEveryPanel) {
  Figure figure{.columns = 2};
  for (const char* title : {"one legend", "another"}) {
    figure.panels.push_back({.series = {{.title = title, .points = {{0, 0}, {1, 1}}}}});
  }
  const Layout layout = lay_out(figure);
  const Frame& left = layout.frames[0];
  const Frame& right = layout.frames[1];
  EXPECT_GT(left.legend.box.width, 100);
  EXPECT_GT(left.legend.box.left, left.box.right());
  EXPECT_LE(left.legend.box.right(), right.box.left - right.margin + 1e-9);
  EXPECT_GT(right.legend.box.left, right.box.right());
  EXPECT_LE(right.legend.box.right(), layout.width + 0.5);
}

TEST(Layout, FindsOrMakesAClearPlaceForALegendInside) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(0.01, 1);
  for (std::size_t trial = 0; trial < 24; ++trial) {
    Panel panel{.y = {.logarithmic = trial % 2 == 0}};
    for (std::size_t index = 0; index <= trial % 11; ++index) {
      Series& series = panel.series.emplace_back(numbered_series(index, Stroke::kLine, "a name"));
      for (const double x : {0.0, 0.3, 0.6, 1.0}) series.points.push_back({x, uniform(random)});
    }
    const Figure figure = restyled({.panels = {panel}}, {.width = 8.6 * kPixelsPerCm});
    const Layout layout = lay_out(figure);
    const Frame& frame = layout.frames[0];
    const Box& legend = frame.legend.box;
    EXPECT_EQ(layout.width, 325);
    EXPECT_EQ(frame.legend.entries.size(), panel.series.size());
    EXPECT_TRUE(legend.left > frame.box.left && legend.right() < frame.box.right() &&
                legend.top > frame.box.top && legend.bottom() < frame.box.bottom());
    for (const Series& series : panel.series) {
      for (std::size_t step = 0; step < 300; ++step) {
        const PlotPoint* from = &series.points[step / 100];
        const double part = static_cast<double>(step % 100) / 100;
        const double x = frame.box.left +
                         frame.box.width * frame.x.place_of(std::lerp(from[0].x, from[1].x, part));
        const double y =
            frame.box.bottom() - frame.box.height * std::lerp(frame.y.place_of(from[0].y),
                                                              frame.y.place_of(from[1].y), part);
        ASSERT_FALSE(x > legend.left && x < legend.right() && y > legend.top &&
                     y < legend.bottom());
      }
    }
  }
}

TEST(Layout, MakesRoomForLongNumbers) {
  const auto margin = [](double top) {
    return lay_out({.panels = {{.series = {{.points = {{0, 0}, {1, top}}}}}}}).frames[0].margin;
  };
  EXPECT_GE(margin(0.0006), margin(1) + kScreenFont);
}

TEST(Layout, HoldsErrorBarsAndLonePoints) {
  const Panel panel{.series = {{.points = {{0.5, 0.2, 0.1}}}}};
  EXPECT_LT(x_scale(panel).low, 0.5);
  EXPECT_GT(x_scale(panel).high, 0.5);
  EXPECT_LT(y_scale(panel).low, 0.1);
  EXPECT_GT(y_scale(panel).high, 0.3);
}

TEST(Facets, GiveEveryCurveItsOwnLook) {
  for (const bool named : {false, true}) {
    for (const std::size_t count : {1, 7, 9, 11}) {
      Table table{{named ? "scheme" : "q"}};
      for (std::size_t i = 0; i < count; ++i)
        table.rows.push_back({named ? Cell(std::to_string(i)) : Cell(static_cast<double>(i))});
      std::set<std::string> colours, titles;
      for (const TableCurve& curve : facet_of(table, table.columns).curves) {
        colours.insert(curve.style.colour);
        titles.insert(curve.style.title.plain());
      }
      EXPECT_EQ(colours.size(), count);
      EXPECT_EQ(titles.size(), count);
      EXPECT_EQ(colours.contains(scale_colour(0)), !named && count > 7);
    }
  }
}

TEST(Facets, NameFilesAsShortlyAsTellsThemApart) {
  const Table table{{"scheme"},
                    {{"degree"},
                     {"ranked:/a/hubs.txt.gz"},
                     {"ranked:a/degree.csv"},
                     {"ranked:/runs/old/best.txt"},
                     {"ranked:/runs/new/best.txt"}}};
  std::vector<std::string> names;
  for (const TableCurve& curve : facet_of(table, {"scheme"}).curves)
    names.push_back(curve.name.plain());
  EXPECT_THAT(names, testing::ElementsAre("degree", "hubs", "degree.csv", "old/best", "new/best"));
}

TEST(Facets, PutTheUnreinforcedNetworkOnceBesideTheSchemes) {
  Table table{{"q", "scheme"}};
  for (const char* scheme : {"random", "degree"}) {
    for (const double q : {0.0, 0.01, 0.02}) table.rows.push_back({q, scheme});
  }
  std::vector<std::string> shown;
  for (const Facet& facet : facets_of(table, swept_columns(table))) {
    shown.push_back(facet.title.plain());
    for (const TableCurve& curve : facet.curves) {
      shown.push_back(curve.name.plain());
      EXPECT_EQ(curve.rows.rows.size(), 1);
    }
  }
  EXPECT_THAT(shown, testing::ElementsAre("q = 0.01", "unreinforced", "random", "degree",
                                          "q = 0.02", "unreinforced", "random", "degree"));
}

TEST(AvalancheFigure, GivesTheChanceOfEachSizeInGrowingBins) {
  Table table{{"size", "count"}};
  for (const auto& [size, count] : {std::pair{1, 10}, {3, 4}, {4, 2}, {9, 4}})
    table.rows.push_back({std::int64_t{size}, std::int64_t{count}});
  const std::vector<PlotPoint> bins = avalanche_panels(table).at(0).series.at(0).points;
  ASSERT_EQ(bins.size(), 3);
  EXPECT_EQ(bins[0].y, 0.5);
  EXPECT_DOUBLE_EQ(bins[1].x, std::sqrt(3 * 4));
  EXPECT_DOUBLE_EQ(bins[1].y, 0.3 / 2);
  EXPECT_DOUBLE_EQ(bins[2].y, 0.2 / 4);
}

TEST(PlotText, HoldsFormulasAsRunsAndAllElseAsItIs) {
  using enum Lettering;
  EXPECT_THAT(typed_text("a_b $q_c N^{1/3}$ 5$").runs(),
              testing::ElementsAre(TextRun{"a_b "}, TextRun{"q", kItalic}, TextRun{"c", kSubscript},
                                   TextRun{" "}, TextRun{"N", kItalic},
                                   TextRun{"1/3", kSuperscript}, TextRun{" 5$"}));
}

}  // namespace
}  // namespace kperc
