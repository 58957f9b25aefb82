#include <gmock/gmock.h>

#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/io/csv.h"

namespace telemesh {
namespace {

/// Of the columns a and b in the first row.
std::pair<double, double> numbers_in(std::string_view text) {
  const ScratchFolder folder;
  spill(folder / "t.csv", text);
  const CsvTable table(folder / "t.csv", std::array<std::string_view, 2>{"a", "b"});
  return {table.number(0, 0), table.number(0, 1)};
}

TEST(CsvNumbers, DecimalCommasAreReadWithEverySeparator) {
  for (const char* text :
       {"a,b\n\"-0,125\",\"1,625\"\n", "a\tb\n-0,125\t1,625\n", "a;b\n-0,125;1,625\n",
        "a|b\n-1,25E-1|1,625\n", "a\tb\n-0.125\t1,625\n2\t1,5\n"})
    EXPECT_EQ(numbers_in(text), std::pair(-0.125, 1.625)) << text;
}

TEST(CsvNumbers, ACommaThatCouldMarkThousandsIsNamed) {
  for (const char* text : {"a,b\n1,\"1,625\"\n", "a,b\n1,\"100,000\"\n", "a\tb\n1\t-123,456\n",
                           "a\tb\tnote\n1\t1,625\t0,5\n"})
    EXPECT_THAT(refusal_of([&] { numbers_in(text); }),
                mentions("line 2", "decimal one", "thousands"))
        << text;
  for (const char* text : {"a;b\n1;1.234,5\n", "a,b\n\"0,5\",\"1,234,567\"\n"})
    EXPECT_THAT(refusal_of([&] { numbers_in(text); }), mentions("not a plain number")) << text;
}

}  // namespace
}  // namespace telemesh
