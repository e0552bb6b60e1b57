#include "hotvISMRMRDHeader.h"

#include "detail/hotvMessages.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace hotv::detail
{

using namespace ISMRMRD;

IsmrmrdHeader ParseISMRMRDHeader(const std::filesystem::path& path, const char* xml)
{
  IsmrmrdHeader header;
  try
  {
    deserialize(xml, header);
  }
  catch (const std::exception& error)
  {
    Refuse(path, "has a damaged header: " + ToOneLine(error.what()));
  }
  if (header.encoding.empty())
    Refuse(path, "has a header without an encoding");
  return header;
}

EncodingSpaces::EncodingSpaces(const std::filesystem::path& path, const Encoding& encoding)
{
  const auto getSize = [](const EncodingSpace& space) {
    return Coordinates{space.matrixSize.x, space.matrixSize.y, std::max<Index>(1, space.matrixSize.z), 1};
  };
  const auto getView = [](const EncodingSpace& space) {
    return std::array<double, 3>{space.fieldOfView_mm.x, space.fieldOfView_mm.y, space.fieldOfView_mm.z};
  };
  const bool isCartesian = encoding.trajectory == TrajectoryType::CARTESIAN;
  encoded = getSize(encoding.encodedSpace);
  recon = getSize(encoding.reconSpace);
  for (int a = 0; a < 3; ++a)
  {
    const double view = getView(encoding.reconSpace)[a];
    const double ratio = getView(encoding.encodedSpace)[a] / view;
    if (recon[a] == 0 || encoded[a] == 0 || (encoded[a] > 1 && !(ratio > 0.1 && ratio < 10)))
      Refuse(path, "has an empty or implausible encoded or recon space");
    recon[a] = encoded[a] == 1 && isCartesian ? 1 : recon[a];
    spacing[a] = std::isnormal(view) ? std::abs(view) / static_cast<double>(recon[a]) : 1;
    oversampling[a] = recon[a] > 1 && encoded[a] > 1 ? ratio : 1;
  }
  // Off the grid, converters may fill the other axes of the encoded matrix with the number of spokes or interleaves.
  const auto& lines = encoding.encodingLimits.kspace_encoding_step_1;
  for (int a = 1; a < 3 && !isCartesian; ++a)
  {
    const bool isCount = a == 1 && lines && lines->maximum + 1 == encoded[a] && encoded[a] != encoded[0];
    if (recon[a] > 1 && (encoded[a] == 1 || isCount))
    {
      const double fineness = static_cast<double>(encoded[0]) / (oversampling[0] * static_cast<double>(recon[0]));
      encoded[a] = std::max(1L, std::lround(fineness * oversampling[a] * static_cast<double>(recon[a])));
    }
  }
}

std::array<double, 3> EncodingSpaces::FindTrajectoryScales(const std::filesystem::path& path,
                                                           const std::array<double, 3>& reach) const
{
  using Scales = std::array<double, 3>;
  constexpr double turn = 2 * std::numbers::pi;
  Scales perVoxel{};
  Scales perView{};
  Scales perMillimeter{};
  for (int a = 0; a < 3; ++a)
  {
    perView[a] = 1 / oversampling[a];
    perVoxel[a] = perView[a] * static_cast<double>(encoded[a]);
    perMillimeter[a] = spacing[a] * static_cast<double>(recon[a]);
  }
  const auto divide = [](const Scales& scales, double by) {
    return Scales{scales[0] / by, scales[1] / by, scales[2] / by};
  };
  const auto getFilling = [&](const Scales& scales)
  {
    double share = 0;
    for (int a = 0; a < 3; ++a)
      share = std::max(share, 2 * reach[a] * scales[a] / perVoxel[a]);
    return share;
  };
  for (const Scales& scales :
       {perVoxel, perView, divide(perVoxel, turn), divide(perVoxel, 2), Scales{1, 1, 1}, divide(perMillimeter, 1000),
        divide(perMillimeter, 1000 * turn), perMillimeter, divide(perMillimeter, turn)})
    if (getFilling(scales) > 0.85 && getFilling(scales) < 1.1)
      return scales;

  // A scan of reduced resolution is taken in one of the two usual units, where the others are out of the question.
  const double largest = std::ranges::max(reach);
  const Scales usual = largest < 0.75 ? perVoxel : perView;
  if ((largest >= 0.75 && largest < 1.1 * std::numbers::pi) || !(getFilling(usual) > 0.25 && getFilling(usual) < 1.5))
    Refuse(path, Text("has a trajectory of unknown unit: it reaches ", largest, ", and an encoded matrix of ",
                      encoded[0], " calls for 0.5 cycles a voxel, 3.14 radians or ", encoded[0] / 2, " cycles"));
  return usual;
}

hotv::Acquisition DescribeSequence(const IsmrmrdHeader& header, std::size_t contrast, Index frames)
{
  hotv::Acquisition acquisition;
  acquisition.modality = "MR";
  if (header.experimentalConditions.H1resonanceFrequency_Hz > 0)
    acquisition.imagingFrequency = 1e-6 * static_cast<double>(header.experimentalConditions.H1resonanceFrequency_Hz);
  if (const auto& system = header.acquisitionSystemInformation; system && system->systemFieldStrength_T)
    acquisition.fieldStrength = *system->systemFieldStrength_T;
  if (const auto& sequence = header.sequenceParameters)
  {
    if (sequence->TR && !sequence->TR->empty())
      acquisition.repetitionTime = sequence->TR->front() / 1000.0;
    if (sequence->flipAngle_deg && !sequence->flipAngle_deg->empty())
      acquisition.flipAngle = sequence->flipAngle_deg->front();
    if (sequence->TE && sequence->TE->size() > contrast)
      acquisition.echoTimes.assign(frames, (*sequence->TE)[contrast] / 1000.0);
  }
  return acquisition;
}

} // namespace hotv::detail
