// ISMRMRD and fastMRI files as converters write them.

#include "common/hotvHDF5.h"
#include "detail/hotvRawScan.h"
#include "detail/hotvSensitivityFile.h"
#include "hotvError.h"
#include "hotvKSpaceInputs.h"
#include "hotvTestFiles.h"

#include <gmock/gmock.h>
#include <ismrmrd/dataset.h>
#include <ismrmrd/xml.h>

#include <numbers>
#include <numeric>

namespace hotv::test
{
namespace
{

using namespace detail;
using namespace ISMRMRD;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

/** 16 x 16 voxels of 10 mm, unless a test changes the encoding. */
class ScannerFiles : public InTemporaryFolder
{
protected:
  ScannerFiles()
  {
    header.experimentalConditions.H1resonanceFrequency_Hz = 64000000;
    GetEncoding().encodedSpace = GetEncoding().reconSpace = {{16, 16, 1}, {160, 160, 5}};
    GetEncoding().trajectory = TrajectoryType::CARTESIAN;
  }

  Encoding& GetEncoding() { return header.encoding.empty() ? header.encoding.emplace_back() : header.encoding[0]; }

  std::string GetXML() const
  {
    std::ostringstream xml;
    serialize(header, xml);
    return xml.str();
  }

  /** Of one coil and of ones, in an axial plane. */
  ISMRMRD::Acquisition& Add(int line, int samples = 16, int flag = 0, int coordinates = 0)
  {
    ISMRMRD::Acquisition& readout = readouts.emplace_back(samples, 1, coordinates);
    std::fill(readout.data_begin(), readout.data_end(), 1);
    readout.center_sample() = samples / 2;
    readout.idx().kspace_encode_step_1 = line;
    Place(readout, 0, 2, 0);
    if (flag != 0)
      readout.setFlag(flag);
    return readout;
  }

  static void Place(ISMRMRD::Acquisition& readout, int slice, int normal, float height)
  {
    AcquisitionHeader head = readout.getHead(); // its accessors give misaligned references
    head.idx.slice = slice;
    for (int a = 0; a < 3; ++a)
    {
      head.read_dir[a] = a == (normal + 1) % 3 ? 1 : 0;
      head.phase_dir[a] = a == (normal + 2) % 3 ? 1 : 0;
      head.slice_dir[a] = a == normal ? 1 : 0;
      head.position[a] = a == normal ? height : 0;
    }
    readout.setHead(head);
  }

  /** A line of 16 samples from minus this point to nearly the point. */
  ISMRMRD::Acquisition& AddSpoke(const std::vector<float>& end)
  {
    GetEncoding().trajectory = TrajectoryType::RADIAL;
    ISMRMRD::Acquisition& readout = Add(0, 16, 0, static_cast<int>(end.size()));
    for (std::size_t i = 0; i < 16 * end.size(); ++i)
    {
      const std::size_t sample = i / end.size();
      readout.getTrajPtr()[i] = end[i % end.size()] * (static_cast<float>(sample) / 8 - 1);
    }
    return readout;
  }

  RawScan Open(std::optional<int> stack = {})
  {
    const std::string name = "scan" + std::to_string(++m_Files) + ".h5";
    {
      Dataset file(name.c_str(), "dataset");
      file.writeHeader(GetXML());
      for (const ISMRMRD::Acquisition& readout : readouts)
        file.appendAcquisition(readout);
    }
    return OpenRawScan(name, {{}, false, {}, stack});
  }

  /** Those whose central sample is not zero. */
  static std::vector<Index> ListLines(const RawArray& array)
  {
    const Field field = array.read(0);
    std::vector<Index> lines;
    for (Index y = 0; y < array.size[1]; ++y)
      if (field.GetValues()[y * array.size[0] + array.size[0] / 2] != 0)
        lines.push_back(y);
    return lines;
  }

  IsmrmrdHeader header;
  std::vector<ISMRMRD::Acquisition> readouts;

private:
  int m_Files = 0;
};

TEST_F(ScannerFiles, TrajectoriesMayHaveAnyCustomaryUnit)
{
  GetEncoding().reconSpace.matrixSize = {32, 32, 1};
  constexpr float pi = std::numbers::pi_v<float>;
  for (const float reach : {0.5F, pi, 1.0F, 8.0F, 50.0F, 100 * pi, 0.05F})
  {
    readouts.clear();
    AddSpoke({reach, reach / 2});
    const Field trajectory = Open().trajectory.read(0);
    EXPECT_NEAR(trajectory.GetComponent(0)[0], -8, 1e-4) << reach;
    EXPECT_NEAR(trajectory.GetComponent(1)[0], -4, 1e-4) << reach;
  }
  AddSpoke({2, 0});
  EXPECT_THAT([&] { Open(); }, ThrowsMessage<Error>(HasSubstr("unknown unit")));
}

TEST_F(ScannerFiles, SamplesThatAreFinerThanTheReconSpaceAreLeftOut)
{
  GetEncoding().reconSpace.matrixSize = {8, 8, 1};
  AddSpoke({0.5F, 0});
  const Field samples = Open().samples.read(0);
  EXPECT_EQ(std::ranges::count(samples.GetValues(), 1), 9);
  EXPECT_EQ(samples.GetValues()[3], 0);
}

TEST_F(ScannerFiles, AThirdCoordinateThatClimbsIsKeptWhateverTheCounters)
{
  GetEncoding().encodedSpace = GetEncoding().reconSpace = {{16, 16, 16}, {160, 160, 160}};
  AddSpoke({0.5F, 0, 0.25F}).idx().kspace_encode_step_2 = 11;
  EXPECT_EQ(Open().trajectory.read(0).GetComponent(2)[0], -4);
  readouts.clear();
  AddSpoke({0.5F, 0}).idx().kspace_encode_step_2 = 11;
  EXPECT_EQ(Open().trajectory.read(0).GetComponent(2)[0], 3);
}

TEST_F(ScannerFiles, AReadoutOfTwiceTheStatedLengthIsOversampled)
{
  // A point 3 voxels from the centre of a field of view of 32.
  ISMRMRD::Acquisition& readout = Add(8, 32);
  const auto getWave = [](int k, float length)
  { return std::polar(1.0F, -6 * std::numbers::pi_v<float> * static_cast<float>(k) / length); };
  for (int i = 0; i < 32; ++i)
    readout.getDataPtr()[i] = getWave(i - 16, 32);
  const Field samples = Open().samples.read(0);
  ASSERT_EQ(samples.GetGrid().size[0], 16);
  for (int x = 0; x < 16; ++x)
    EXPECT_NEAR(samples.GetComponent(1)[8 * 16 + x], std::numbers::sqrt2 * getWave(x - 8, 16).imag(), 1e-4);
  readouts.clear();
  Add(8, 24);
  EXPECT_THAT([&] { Open(); }, ThrowsMessage<Error>(HasSubstr("in doubt")));
}

TEST_F(ScannerFiles, CalibrationLinesEnterTheImageIfTheyBelongToIt)
{
  for (const int line : {6, 8, 10})
    Add(line);
  for (const int line : {7, 9})
    Add(line, 16, ISMRMRD_ACQ_IS_PARALLEL_CALIBRATION);
  EXPECT_THAT(ListLines(Open().samples), ElementsAre(6, 7, 8, 9, 10));
  ParallelImaging parallel;
  parallel.accelerationFactor = {2, 1};
  parallel.calibrationMode = std::string("separate");
  GetEncoding().parallelImaging = parallel;
  const RawScan scan = Open();
  EXPECT_THAT(ListLines(scan.samples), ElementsAre(6, 8, 10));
  EXPECT_THAT(ListLines(scan.calibration), ElementsAre(7, 9));
}

TEST_F(ScannerFiles, AReferenceScanMayCountItsOwnLinesAndBeShort)
{
  GetEncoding().encodedSpace = {{32, 16, 1}, {320, 160, 5}};
  Add(8, 32);
  for (const int line : {0, 1, 2, 3})
    Add(line, 12, ISMRMRD_ACQ_IS_PARALLEL_CALIBRATION);
  const RawArray calibration = Open().calibration;
  EXPECT_THAT(ListLines(calibration), ElementsAre(6, 7, 8, 9));
  EXPECT_EQ(std::ranges::count_if(Crop(calibration.read(0), {{0, 8}, {5, 1, 1, 1}}).GetValues(),
                                  [](float value) { return value != 0; }),
            0);
}

TEST_F(ScannerFiles, TheNoiseScanIsRaisedByTheReceiversBandwidth)
{
  AcquisitionSystemInformation system;
  system.relativeReceiverNoiseBandwidth = 0.64F;
  header.acquisitionSystemInformation = system;
  Add(0, 16, ISMRMRD_ACQ_IS_NOISE_MEASUREMENT);
  Add(8);
  EXPECT_FLOAT_EQ(Open().noise.read(0).GetValues()[0], 1.25F);
}

TEST_F(ScannerFiles, OrientationsUnevenSlicesAndSlabsAreChosenOneByOne)
{
  Place(Add(8), 0, 2, 0);
  Place(Add(8), 1, 2, 6);
  Place(Add(9), 2, 0, 0);
  EXPECT_THAT([&] { Open(); },
              ThrowsMessage<Error>(HasSubstr("2 orientations of its slices; choose one of them with --stack")));
  EXPECT_EQ(Open(0).samples.slices, 2);
  EXPECT_THAT(ListLines(Open(1).samples), ElementsAre(9));
  EXPECT_THAT(Open(1).header.geometry.axes[2], ElementsAre(1, 0, 0, 0));
  EXPECT_THROW(Open(2), Error);
  Place(readouts[2], 2, 2, 30);
  EXPECT_THAT([&] { Open(); }, ThrowsMessage<Error>(HasSubstr("not evenly stacked")));
  EXPECT_EQ(Open(2).header.geometry.origin[2], 30);
  GetEncoding().encodedSpace = GetEncoding().reconSpace = {{16, 16, 4}, {160, 160, 8}};
  EXPECT_THAT([&] { Open(); }, ThrowsMessage<Error>(HasSubstr("3 slabs")));
  EXPECT_EQ(Open(1).header.geometry.origin[2], 2);
}

TEST_F(ScannerFiles, FastMRIHasSlicesCoilsAndAHeader)
{
  GetEncoding().encodedSpace = {{8, 6, 1}, {160, 60, 5}};
  GetEncoding().reconSpace = {{4, 4, 1}, {80, 40, 5}};
  const auto write = [&](const char* name, const std::vector<hsize_t>& shape, const char* real)
  {
    const Handle file(H5Fcreate(name, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT));
    const Handle complex(H5Tcreate(H5T_COMPOUND, 8));
    H5Tinsert(complex, real, 0, H5T_NATIVE_FLOAT);
    H5Tinsert(complex, "i", 4, H5T_NATIVE_FLOAT);
    // Each value is the number of its line, plus 10 for each coil or slice before it.
    std::vector<std::complex<float>> values(std::size_t{2} * 3 * 48);
    for (std::size_t i = 0; i < values.size(); ++i)
    {
      const std::size_t value = i % 6 + i / 48 * 10;
      values[i] = static_cast<float>(value);
    }
    const auto add = [&](const char* set, hid_t type, hid_t space, const void* data)
    {
      H5Dwrite(Handle(H5Dcreate2(file, set, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT)), type, H5S_ALL,
               H5S_ALL, H5P_DEFAULT, data);
    };
    add("kspace", complex, Handle(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr)),
        values.data());
    const Handle text(H5Tcopy(H5T_C_S1));
    H5Tset_size(text, GetXML().size());
    add("ismrmrd_header", text, Handle(H5Screate(H5S_SCALAR)), GetXML().c_str());
  };
  write("coils.h5", {2, 3, 8, 6}, "r");
  const RawScan scan = OpenRawScan("coils.h5", {});
  EXPECT_THAT(scan.header.geometry.size, ElementsAre(4, 6, 2, 1));
  EXPECT_THAT(scan.header.geometry.spacing, ElementsAre(20, 10, 5, 1));
  EXPECT_THAT(scan.crop, ElementsAre(4, 4, 0, 0));
  EXPECT_NEAR(scan.samples.read(1).GetComponent(4)[3 * 4 + 1], 53 * std::numbers::sqrt2, 1e-3);
  write("single.h5", {6, 8, 6}, "r");
  EXPECT_NEAR(OpenRawScan("single.h5", {}).samples.read(4).GetComponent(0)[4], 41 * std::numbers::sqrt2, 1e-3);
  write("other.h5", {6, 8, 6}, "real");
  EXPECT_THAT([] { OpenRawScan("other.h5", {}); }, ThrowsMessage<Error>(HasSubstr("not complex")));
}

TEST_F(ScannerFiles, TwixAndMatlabFilesAreToldHowToConvert)
{
  EXPECT_THAT([] { OpenRawScan("meas.dat", {}); }, ThrowsMessage<Error>(HasSubstr("siemens_to_ismrmrd")));
  EXPECT_THAT([] { OpenRawScan("scan.mat", {}); }, ThrowsMessage<Error>(HasSubstr("scipy.io.loadmat")));
}

TEST_F(ScannerFiles, TwoSetsOfSensitivitiesComeBackFromTheirFile)
{
  std::vector<Field> sets(2, Field({{3, 2, 1, 1}}, 4));
  std::iota(sets[0].GetComponent(0), sets[0].GetComponent(4), 1);
  std::iota(sets[1].GetComponent(0), sets[1].GetComponent(4), 100);
  SensitivityFile file({3, 2, 2, 1}, 2, 4);
  file.Add({0, 0, 0, 0}, {sets[0]});
  file.Add({0, 0, 1, 0}, sets);
  file.Write("maps.cfl", false);
  EXPECT_EQ(ReadFile("maps.hdr"), "# Dimensions\n3 2 1 2 2 1 1 1 1 1 1 1 1 2 1 1\n");
  std::vector<std::filesystem::path> files;
  const std::vector<RawArray> read = OpenSensitivities("maps.cfl", {}, files);
  ASSERT_EQ(read.size(), 2);
  for (const int set : {0, 1})
    EXPECT_TRUE(std::ranges::equal(read[set].read(1).GetValues(), sets[set].GetValues()));
  EXPECT_EQ(std::ranges::count(read[1].read(0).GetValues(), 0), 24);
}

class TwoCoils : public InTemporaryFolder
{
protected:
  static float Get(const Field& field, int component, const Coordinates& at)
  {
    return field.GetComponent(component)[field.GetGrid().ToOffset(at)];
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

TEST_F(TwoCoils, GoesByTheFlags)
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
  EXPECT_THAT([] { OpenRawScan("short.h5", {}); }, ThrowsMessage<Error>(HasSubstr("damaged")));
}

TEST_F(TwoCoils, HasTrajectoriesFramesAndContrasts)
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
  EXPECT_THAT([] { OpenRawScan("scan.h5", {}); }, ThrowsMessage<Error>(HasSubstr("--contrast")));
  const RawScan scan = OpenRawScan("scan.h5", {{}, false, 1});
  EXPECT_EQ(scan.samples.size, (Coordinates{8, 2, 1, 2}));
  EXPECT_DOUBLE_EQ(scan.header.geometry.spacing[3], 0.04);
  EXPECT_EQ(Get(scan.samples.read(0), 0, {0, 0, 0, 1}), 5);
  EXPECT_EQ(Get(scan.samples.read(0), 0, {0, 1, 0, 1}), 0);
  EXPECT_EQ(Get(scan.trajectory.read(0), 0, {}), -2);
  EXPECT_EQ(Get(scan.trajectory.read(0), 1, {}), 1);
}

TEST_F(TwoCoils, TheFieldOfViewLeavesOutOversampledLines)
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

} // namespace
} // namespace hotv::test
