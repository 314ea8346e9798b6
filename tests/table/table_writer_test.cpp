#include "src/table/table_writer.hpp"

#include <gmock/gmock.h>

#include <bit>
#include <cmath>
#include <random>

#include "src/table/display.hpp"

namespace kperc {
namespace {

void write_unbounded(const Table& table, const TextSink& sink) { write_aligned(table, sink); }

std::string written(void (*write)(const Table&, const TextSink&), const Table& table) {
  std::string text;
  write(table, [&](std::string_view piece) { text += piece; });
  return text;
}

TEST(Csv, LeavesMissingValuesEmpty) {
  const Table table{{"a", "b", "c", "d", "e"}, {{Cell(), NAN, INFINITY, -0.0, std::int64_t{-7}}}};
  EXPECT_EQ(written(write_csv, table), "a,b,c,d,e\n,,inf,0,-7\n");
}

TEST(Csv, NumbersReadBackExactly) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const auto value = std::bit_cast<double>(random());
    if (!std::isnormal(value)) continue;
    EXPECT_EQ(std::stod(written(write_csv, {{"x"}, {{value}}}).substr(2)), value);
  }
}

TEST(Csv, QuotesLabelsAndDisarmsFormulas) {
  const Table table{{"node"}, {{"a,b"}, {"say \"x\""}, {"=1+1"}, {"007"}}};
  EXPECT_EQ(written(write_csv, table), "node\n\"a,b\"\n\"say \"\"x\"\"\"\n\"'=1+1\"\n007\n");
}

TEST(Writers, MarkAPartialTable) {
  const Table table{.columns = {"n"}, .rows = {{0.5}}, .partial = true};
  EXPECT_EQ(written(write_csv, table), "n,partial\n0.5,1\n");
  EXPECT_THAT(written(write_unbounded, table), testing::HasSubstr("partial"));
  EXPECT_THAT(written(write_list, table), testing::StartsWith("# partial"));
}

TEST(AlignedTable, LinesUpDecimalPoints) {
  const Table table{{"K", "n", "name"},
                    {{std::int64_t{3}, 12.5, "é"}, {std::int64_t{10}, 1.0 / 3, "b\033[2J"}}};
  EXPECT_EQ(written(write_unbounded, table),
            " K  n          name\n"
            " 3  12.5       é\n"
            "10   0.333333  b?[2J\n");
}

TEST(Display, ReplacesWhatIsNotText) {
  EXPECT_EQ(printable("Erdős\xff\xc0\xaf\n\xed\xa0\x80\xe2\x82"), "Erdős" + std::string(9, '?'));
  EXPECT_EQ(printable("a\nb", true), "a\nb");
}

TEST(Invocation, IsQuotedForAShell) {
  EXPECT_EQ(shell_command({"core", {{"graph", "it's $here"}, {"K", "3"}, {"second", ""}}, {"-f"}}),
            R"(kperc core --graph 'it'\''s $here' -K 3 --second ./-f)");
}

}  // namespace
}  // namespace kperc
