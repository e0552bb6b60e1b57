#include "detail/hotvRawScan.h"
#include "hotvError.h"
#include "hotvKSpaceInputs.h"
#include "hotvTestFiles.h"

#include <gmock/gmock.h>
#include <ismrmrd/dataset.h>
#include <ismrmrd/xml.h>

namespace hotv::test
{
namespace
{

using namespace detail;
using ::testing::ElementsAre;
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

  /** 8 x 6 encoded over 160 x 60 mm, for 4 x 4 over 80 x 40 mm. */
  static void WriteHeader(ISMRMRD::Dataset& file, ISMRMRD::TrajectoryType trajectory)
  {
    ISMRMRD::IsmrmrdHeader header;
    header.experimentalConditions.H1resonanceFrequency_Hz = 64000000;
    ISMRMRD::Encoding& encoding = header.encoding.emplace_back();
    encoding.encodedSpace = {{8, 6, 1}, {160, 60, 5}};
    encoding.reconSpace = {{4, 4, 1}, {80, 40, 5}};
    encoding.encodingLimits.kspace_encoding_step_1 = ISMRMRD::Limit(0, 3, 1);
    encoding.trajectory = trajectory;
    std::ostringstream xml;
    ISMRMRD::serialize(header, xml);
    file.writeHeader(xml.str());
  }

  /** Of two coils, and constant. Slices lie towards the patient's left, 7 mm apart and numbered backwards. */
  static ISMRMRD::Acquisition MakeReadout(float value, int line, int slice = 0, int flag = 0)
  {
    ISMRMRD::Acquisition readout(8, 2, 2);
    std::fill(readout.data_begin(), readout.data_end(), value);
    readout.center_sample() = 4;

    readout.idx().kspace_encode_step_1 = line;
    readout.idx().slice = slice;
    ISMRMRD::AcquisitionHeader head = readout.getHead(); // its accessors give misaligned references
    head.read_dir[1] = head.phase_dir[2] = head.slice_dir[0] = 1;
    head.position[0] = static_cast<float>(-7 * slice);
    head.sample_time_us = flag == ISMRMRD::ISMRMRD_ACQ_IS_NOISE_MEASUREMENT ? 8 : 2;
    readout.setHead(head);
    for (std::uint16_t i = 0; i < 8; ++i)
    {
      readout.traj(0, i) = static_cast<float>(i - 4) / 8;
      readout.traj(1, i) = 0.25F;
    }
    if (flag != 0)
      readout.setFlag(flag);
    return readout;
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

TEST_F(RawScans, TheFieldOfViewLeavesOutOversampledLines)
{
  {
    ISMRMRD::Dataset file("scan.h5", "dataset", true);
    WriteHeader(file, ISMRMRD::TrajectoryType::CARTESIAN);
    for (const int slice : {0, 1, 2})
      file.appendAcquisition(MakeReadout(1, 1, slice));
  }
  const KSpaceInputs scan({.samples = "scan.h5"});
  using Region = KSpaceInputs::ImageType::RegionType;
  EXPECT_EQ(scan.GetSamples()->GetLargestPossibleRegion(), Region({{0, 0, 0, 0}}, {{4, 6, 3, 1}}));
  EXPECT_EQ(scan.GetFieldOfView(), Region({{0, 1, 0, 0}}, {{4, 4, 3, 1}}));
}

TEST_F(RawScans, ISMRMRDGoesByTheFlags)
{
  {
    ISMRMRD::Dataset file("scan.h5", "dataset");
    WriteHeader(file, ISMRMRD::TrajectoryType::CARTESIAN);
    file.appendAcquisition(MakeReadout(3, 0, 0, ISMRMRD::ISMRMRD_ACQ_IS_NOISE_MEASUREMENT));
    file.appendAcquisition(MakeReadout(99, 1, 0, ISMRMRD::ISMRMRD_ACQ_IS_DUMMYSCAN_DATA));
    file.appendAcquisition(MakeReadout(5, 2, 0, ISMRMRD::ISMRMRD_ACQ_IS_PARALLEL_CALIBRATION));
    for (const float value : {1.0F, 3.0F})
      file.appendAcquisition(MakeReadout(value, 1));
    file.appendAcquisition(MakeReadout(7, 3, 1));
  }
  const std::string before = ReadFile("scan.h5");
  const RawScan scan = OpenRawScan("scan.h5", {});
  EXPECT_THAT(scan.header.geometry.size, ElementsAre(4, 6, 2, 1));
  EXPECT_THAT(scan.header.geometry.spacing, ElementsAre(20, 10, 7, 1));
  EXPECT_THAT(scan.header.geometry.origin, ElementsAre(-7, -40, -30, 0));
  EXPECT_THAT(scan.crop, ElementsAre(4, 4, 0, 0));
  // Halving the field of view of a point, unitarily, leaves the root of two times the samples.
  const double root = std::sqrt(2);
  EXPECT_NEAR(Get(scan.samples.read(1), 2, {1, 3}), 2 * root, 1e-5);
  EXPECT_EQ(Get(scan.samples.read(1), 2, {1, 4}), 0);
  EXPECT_NEAR(Get(scan.calibration.read(1), 2, {1, 4}), 5 * root, 1e-5);
  EXPECT_NEAR(Get(scan.samples.read(0), 0, {0, 5}), 7 * root, 1e-5);
  EXPECT_EQ(Get(scan.noise.read(0), 0, {}), 6);
  EXPECT_EQ(ReadFile("scan.h5"), before);

  WriteFile("short.h5", before.substr(0, before.size() / 2));
  Refuses("short.h5", "damaged");
}

TEST_F(RawScans, ISMRMRDHasTrajectoriesFramesAndContrasts)
{
  {
    ISMRMRD::Dataset file("scan.h5", "dataset");
    WriteHeader(file, ISMRMRD::TrajectoryType::RADIAL);
    for (int n = 0; n < 6; ++n)
    {
      ISMRMRD::Acquisition readout = MakeReadout(static_cast<float>(n), 0);
      readout.idx().contrast = n / 3;
      readout.idx().phase = n % 3 / 2;
      ISMRMRD::AcquisitionHeader head = readout.getHead();
      head.physiology_time_stamp[0] = 16 * head.idx.phase;
      readout.setHead(head);
      file.appendAcquisition(readout);
    }
  }
  Refuses("scan.h5", "--contrast");
  const RawScan scan = OpenRawScan("scan.h5", {{}, false, 1});
  EXPECT_EQ(scan.samples.size, (Coordinates{8, 2, 1, 2}));
  EXPECT_DOUBLE_EQ(scan.header.geometry.spacing[3], 0.04);
  EXPECT_EQ(Get(scan.samples.read(0), 0, {0, 0, 0, 1}), 5);
  EXPECT_EQ(Get(scan.samples.read(0), 0, {0, 1, 0, 1}), 0);
  EXPECT_EQ(Get(scan.trajectory.read(0), 0, {}), -2);
  EXPECT_EQ(Get(scan.trajectory.read(0), 1, {}), 1);
}

} // namespace
} // namespace hotv::test
