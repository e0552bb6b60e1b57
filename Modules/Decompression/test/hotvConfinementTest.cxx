#include "djvu/hotvConfinement.h"
#include "hotvError.h"

#include <gmock/gmock.h>

#include <array>

namespace hotv::test
{

namespace
{

using ::testing::ElementsAre;

TEST(Confinement, GivesTheResultOrTheErrorAndNoMoreMemory)
{
  std::array<std::uint8_t, 2> result{};
  const auto take = [&](std::size_t bytes)
  {
    const auto work = [=]
    {
      const std::vector<std::uint8_t> held(bytes, 7);
      const volatile std::uint8_t* first = held.data();
      return std::vector<std::uint8_t>{*first, 8};
    };
    return detail::RunConfined(Index{64} << 20, work, result);
  };
  EXPECT_FALSE(take(std::size_t{512} << 20));
  EXPECT_TRUE(take(std::size_t{16} << 20));
  EXPECT_THAT(result, ElementsAre(7, 8));
  EXPECT_THROW(detail::RunConfined(
                   Index{64} << 20, []() -> std::vector<std::uint8_t> { throw Error("damaged"); }, result),
               Error);
}

} // namespace

} // namespace hotv::test
