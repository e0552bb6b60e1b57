#ifndef hotvReadoutIndex_h
#define hotvReadoutIndex_h

#include "detail/hotvRawScan.h"
#include "hotvISMRMRDFile.h"

#include <set>

namespace hotv::detail
{

/** The readouts of one contrast and one stack of an ISMRMRD file, sorted by what they are for. */
struct ReadoutIndex
{
  using Head = ISMRMRD::ISMRMRD_AcquisitionHeader;
  using List = std::vector<std::uint32_t>;

  ReadoutIndex(ISMRMRDFile& file, const ISMRMRD::IsmrmrdHeader& header, const RawOptions& options);

  static bool Has(const Head& head, std::initializer_list<int> flags);
  static Index GetLength(const Head& head)
  {
    return std::max(0, head.number_of_samples - head.discard_pre - head.discard_post);
  }
  const Head& GetFirst() const { return heads[imaging[0]]; }
  Index GetFrame(const Head& head) const;
  /** For slices or a volume of this size and spacing. */
  Geometry GetGeometry(const Coordinates& size, const std::array<double, 3>& spacing) const;

  std::vector<Head> heads;
  List imaging;
  List calibration; ///< of a scan of their own
  List noise;
  List slices;                          ///< a readout of each, along the normal
  std::set<std::pair<int, int>> frames; ///< repetition and phase

private:
  void SortByFlags(const ISMRMRD::IsmrmrdHeader& header);
  void ChooseContrast(const std::filesystem::path& path, std::optional<int> contrast);
  void ChooseStack(const std::filesystem::path& path, std::optional<int> stack, bool areVolumes);
  bool IsEvenStack(const List& members) const;
  bool IsCalibrationEmbedded(const ISMRMRD::Encoding& encoding) const;
  double GetFrameTime() const;
};

} // namespace hotv::detail

#endif
