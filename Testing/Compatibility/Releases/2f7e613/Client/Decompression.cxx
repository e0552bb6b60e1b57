#include "Images.h"
#include "hotvDecompressingImageReader.h"

#include <gtest/gtest.h>

namespace client
{
namespace
{

TEST(Decompression, ReadsASeries)
{
  const auto reader = hotv::DecompressingImageReader<Volume>::New();
  reader->SetFileName(std::string(std::getenv("HOTV_STORED")) + "/denoised");
  hotv::DecompressionOptions options;
  options.model = hotv::DecompressionModel::Likely;
  options.strength = 0.5;
  reader->SetOptions(options);
  reader->Update();
  EXPECT_EQ(reader->GetOutput()->GetBufferedRegion().GetSize(), (Volume::SizeType{{14, 12, 4}}));
  EXPECT_EQ(reader->GetNumberOfPages(), 1);
  EXPECT_EQ(reader->GetSummary().iterations, 0);
}

} // namespace
} // namespace client
