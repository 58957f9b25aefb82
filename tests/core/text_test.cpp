#include "telemesh/core/text.h"

#include <gtest/gtest.h>

namespace telemesh {
namespace {

using namespace std::string_view_literals;

TEST(Text, EveryWayOfSavingGivesTheSameText) {
  EXPECT_EQ(normalize_text("\xEF\xBB\xBFx\r\ny\rz\n"), "x\ny\nz\n");
  EXPECT_EQ(normalize_text("\xFF\xFE\xE9\0\r\0\n\0\x3D\xD8\x00\xDE"sv), "é\n😀");
  EXPECT_EQ(normalize_text("\xFE\xFF\x20\xAC"), "€");
}

TEST(Text, ANumberMustBeAllOfTheTextAndFinite) {
  EXPECT_EQ(parse_number(" +1.5e3 "), 1500);
  EXPECT_EQ(parse_number_with_comma("-1,5e3"), -1500);
  EXPECT_EQ(parse_number_with_comma("1.5"), 1.5);
  EXPECT_FALSE(parse_number_with_comma("1.234,5"));
  EXPECT_EQ(parse_integer("-12"), -12);
  for (const char* text : {"", "1.5x", "1,5", "nan", "inf", "1e999"})
    EXPECT_FALSE(parse_number(text)) << text;
  EXPECT_FALSE(parse_integer("1.5"));
}

}  // namespace
}  // namespace telemesh
