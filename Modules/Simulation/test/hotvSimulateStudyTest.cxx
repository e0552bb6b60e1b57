#include "hotvSimulateStudy.h"

#include "hotvAcquisition.h"
#include "hotvPhantomImageSource.h"

#include <gmock/gmock.h>

namespace hotv::test
{

namespace
{

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

TEST(SimulatedStudies, CarryTheirAcquisition)
{
  const auto scan = SimulateStudy("dti", {.size = {8, 8, 8}}).at("dwi");
  EXPECT_EQ(scan->GetLargestPossibleRegion().GetSize(3), 21);
  EXPECT_EQ(GetAcquisition(scan->GetMetaDataDictionary()).value_or(Acquisition()).bValues.size(), 21);
}

TEST(SimulatedStudies, AndPhantomsRefuseWhatCannotBeMade)
{
  const auto refuses = [](const std::function<void()>& work, const std::string& words)
  { EXPECT_THAT(work, ThrowsMessage<itk::ExceptionObject>(HasSubstr(words))); };
  refuses([] { SimulateStudy("head"); }, "is none of the studies qsm, dti");
  refuses([] { SimulateStudy("qsm", {.size = {4, 4, 4}}); }, "8 voxels");
  refuses([] { SimulateStudy("qsm", {.size = {8, 8, 8, 8, 8}}); }, "the size takes two or three");
  refuses([] { SimulateStudy("qsm", {.size = {100000, 100000, 100000}}); }, "memory");
  refuses([] { SimulateStudy("qsm", {.noiseLevel = -1}); }, "not negative");
  const auto source = PhantomImageSource<itk::Image<std::uint8_t, 2>>::New();
  refuses([&] { source->Update(); }, "three axes");
  source->SetName("qsm");
  refuses([&] { source->Update(); }, "is none of the phantoms head");
  source->SetName("affine");
  source->Update();
  EXPECT_EQ(source->GetOutput()->GetBufferedRegion().GetNumberOfPixels(), 256 * 256);
}

} // namespace

} // namespace hotv::test
