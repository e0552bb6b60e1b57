#include "detail/hotvRawScan.h"
#include "hotvError.h"
#include "hotvTestFiles.h"

#include <gmock/gmock.h>

namespace hotv::test
{
namespace
{

using namespace detail;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

class RawScans : public InTemporaryFolder
{
protected:
  /** 0, 1, 2 and so on. */
  static std::string Count(int floats)
  {
    std::string bytes;
    for (int n = 0; n < floats; ++n)
    {
      const auto value = static_cast<float>(n);
      bytes.append(reinterpret_cast<const char*>(&value), sizeof(value));
    }
    return bytes;
  }

  static void WriteNumPy(const std::string& name, const std::string& type, const std::string& order,
                         const std::string& shape, int floats)
  {
    const std::string header =
        "{'descr': '" + type + "', 'fortran_order': " + order + ", 'shape': (" + shape + "), }\n";
    WriteFile(name,
              std::string("\x93NUMPY\x01\x00", 8) + static_cast<char>(header.size()) + '\0' + header + Count(floats));
  }

  static float Get(const Field& field, int component, const Coordinates& at)
  {
    return field.GetComponent(component)[field.GetGrid().ToOffset(at)];
  }

  static void Refuses(const std::string& name, const std::string& words)
  {
    EXPECT_THAT([&] { OpenRawScan(name, {}); }, ThrowsMessage<Error>(HasSubstr(words)));
  }
};

TEST_F(RawScans, BARTHasItsCoilsFramesAndSlices)
{
  WriteFile("k.hdr", "# Dimensions\n3 2 1 2 1 1 1 1 1 1 4 1 1 2 \n# Command\nbart\n");
  WriteFile("k.cfl", Count(192));
  const RawArray samples = OpenRawScan("k", {}).samples;
  EXPECT_EQ(samples.size, (Coordinates{3, 2, 1, 4}));
  EXPECT_EQ(Get(samples.read(1), 3, {2, 1, 0, 2}), 2 * (2 + 3 + 6 + 2 * 12 + 48) + 1);
  WriteCFL("copy.cfl", samples, false);
  EXPECT_EQ(ReadFile("copy.cfl"), ReadFile("k.cfl"));

  WriteFile("k.hdr", "# Dimensions\n3 2 1 2 1 8\n");
  Refuses("k.cfl", "axis 5 should have the length 1");
  WriteFile("k.hdr", "# Dimensions\n3000000 2000000 1 2\n");
  Refuses("k.cfl", "k.cfl");
  WriteFile("k.hdr", "# Dimensions\n3 -2\n");
  Refuses("k.cfl", "positive lengths");
}

TEST_F(RawScans, NumPyHasEitherOrderAndNamedAxes)
{
  WriteNumPy("c.npy", "<c8", "False", "2, 3, 4", 48);
  EXPECT_EQ(Get(OpenRawScan("c.npy", {}).samples.read(0), 2, {3, 1}), 2 * (12 + 4 + 3));
  EXPECT_EQ(Get(OpenRawScan("c.npy", {{"y", "slice", "x"}, false, {}}).samples.read(2), 0, {3, 1}), 2 * (12 + 8 + 3));
  WriteNumPy("f.npy", "<c8", "True", "2, 3, 4", 48);
  EXPECT_EQ(Get(OpenRawScan("f.npy", {}).samples.read(0), 2, {3, 1}), 2 * (1 + 2 + 18));
  WriteNumPy("t.npy", "<f4", "False", "3, 4, 2", 24);
  std::vector<std::filesystem::path> files;
  EXPECT_EQ(Get(OpenTrajectory("t.npy", OpenRawScan("c.npy", {}).samples, files).read(0), 0, {3, 1}), 8 + 6 + 1);
  Refuses("t.npy", "real numbers");
  WriteNumPy("c.npy", "<c8", "False", "2, 3, 2, 2", 48);
  Refuses("c.npy", "--axes");
}

} // namespace
} // namespace hotv::test
