#include <gmock/gmock.h>

#include "kernels/model/stand_in/Random123/philox.h"

namespace {

// The known answers that Random123 publishes.
TEST(PhiloxStandIn, GivesThePublishedAnswers) {
  EXPECT_THAT(philox4x32_R(10, {}, {}).v,
              testing::ElementsAre(0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8));
  EXPECT_THAT(philox4x32_R(10, {{0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344}},
                           {{0xa4093822, 0x299f31d0}})
                  .v,
              testing::ElementsAre(0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1));
}

}  // namespace
