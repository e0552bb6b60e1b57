#include "Images.h"
#include "hotvDICOMSeriesReader.h"
#include "hotvDICOMSeriesWriter.h"
#include "hotvImageComparison.h"
#include "hotvImageReader.h"
#include "hotvImageWriter.h"
#include "hotvSeriesList.h"
#include "hotvTiltSeriesReader.h"

#include <fstream>
#include <gtest/gtest.h>
#include <unistd.h>

namespace client
{
namespace
{

TEST(IO, ReadsWritesAndCompares)
{
  const std::string stored = std::getenv("HOTV_STORED");
  const std::filesystem::path folder = testing::TempDir() + "hotv-client-" + std::to_string(getpid());
  std::filesystem::create_directory(folder);
  const auto series = hotv::DICOMSeriesReader<Volume>::New();
  series->SetDirectory(stored + "/denoised");
  series->SetSeries(hotv::ListSeries(stored + "/denoised").at(0).selector);
  series->SetIrregularSlices(hotv::IrregularSlices::Refuse);
  const auto writer = hotv::ImageWriter<Volume>::New();
  writer->SetInput(series->GetOutput());
  writer->SetFileName(folder / "a.nii.gz");
  writer->SetSidecars(hotv::Sidecars::All);
  writer->SetNumberOfStreamDivisions(2);
  writer->OverwriteOn();
  writer->Update();
  const auto reader = hotv::ImageReader<Volume>::New();
  reader->SetFileName(folder / "a.nii.gz");
  const auto again = hotv::DICOMSeriesWriter<Volume>::New();
  again->SetInput(reader->GetOutput());
  again->SetDirectory(folder / "series");
  again->Write();
  series->UpdateLargestPossibleRegion();
  const hotv::ImageComparison comparison = hotv::CompareImages(reader->GetOutput(), series->GetOutput());
  EXPECT_TRUE(comparison.IsWithin(1e-3)) << comparison;

  itk::MetaDataDictionary dictionary;
  hotv::Acquisition acquisition;
  acquisition.echoTimes = {0.01};
  hotv::SetAcquisition(dictionary, acquisition);
  EXPECT_EQ(hotv::GetAcquisition(dictionary).value().echoTimes.at(0), 0.01);

  std::ofstream(folder / "angles.txt") << "0 45 90 135";
  const auto tilts = hotv::TiltSeriesReader<Volume>::New();
  tilts->SetFiles({{stored + "/denoised.mrc"}, folder / "angles.txt"});
  tilts->Update();
  EXPECT_EQ(tilts->GetOutput()->GetBufferedRegion().GetSize(), (Volume::SizeType{{14, 4, 12}}));
  std::filesystem::remove_all(folder);
}

} // namespace
} // namespace client
