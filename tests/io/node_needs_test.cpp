#include <gtest/gtest.h>

#include "tests/io/in_memory.hpp"

namespace kperc {
namespace {

using Needs = std::vector<std::uint32_t>;

const Labels kPlaces = Labels::from_text({"New", "New York", "York"});

Needs needs_in(std::string_view text, const Labels& labels) {
  TextInput input = input_of(text);
  return read_node_needs(input, labels);
}

TEST(NodeNeeds, AreReadHoweverTheyWereSaved) {
  for (const std::string_view text :
       {"0 3\n2 1\n", "2,1\r\n0,3.0\r\n2,1", "K;node\n3;0\n1;2\nNA;1\n", ",0\n0,3\n2,1\n",
        "\"\",\"x\"\n\"0\",3\n\"2\",1\n", ",node,K\n0,2,1\n1,0,3\n",
        "label\tK\n0\t3\n2\t1\nTotal\t4", "id,degree,threshold\n0,9,3\n2,9,1\n",
        "# node K\n0 3 # a hub\n2 1\n", R"({"0": 3, "2": 1})", "[[0, 3], [2, 1]]",
        R"([{"node": 0, "K": 3}, {"node": 2, "K": 1}])"}) {
    SCOPED_TRACE(text);
    EXPECT_NO_THROW(EXPECT_EQ(needs_in(text, Labels(3)), (Needs{3, kNeedNotListed, 1})));
  }
  for (const std::string_view text :
       {"New York,0\nYork,2\n", "New York 0\nYork 2\n", "place K\nNew York 0\nYork 2",
        "town;K\nNew York;0\nYork;2"}) {
    SCOPED_TRACE(text);
    EXPECT_NO_THROW(EXPECT_EQ(needs_in(text, kPlaces), (Needs{kNeedNotListed, 0, 2})));
  }
  EXPECT_EQ(needs_in("1 1e12", Labels(2)), (Needs{kNeedNotListed, kMaxNodes}));
  for (const std::string_view text : {"node,K\n0,0\n1,0\n", "0,0\n1,0\n"})
    EXPECT_EQ(needs_in(text, Labels(2)), (Needs{0, 0})) << text;
  EXPECT_EQ(needs_in("", Labels(1)), Needs{kNeedNotListed});
}

TEST(NodeNeeds, ABadRowIsNamed) {
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"New,1\nOld,2\n", "line 2: unknown label \"Old\""},
           {"New,1\nYork,-2\n", "line 2: K must be a whole number of 0 or more, not \"-2\""},
           {"New;1\nYork;2,5\n", "line 2: K must be a whole number"},
           {"New,1\nYork,2\nNew,3\n", "line 3: node \"New\" has two values of K: 1 and 3"},
           {"New\nYork\n", "line 1: each row needs a label and its K"},
           {"New,1,2\nYork,2,3\n", "line 1: the columns are ambiguous"}}) {
    try {
      needs_in(text, kPlaces);
      ADD_FAILURE() << text;
    } catch (const Error& error) {
      EXPECT_NE(std::string(error.what()).find(cause), std::string::npos) << error.what();
    }
  }
}

}  // namespace
}  // namespace kperc
