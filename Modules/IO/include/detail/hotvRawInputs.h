#ifndef hotvRawInputs_h
#define hotvRawInputs_h

#include "detail/hotvRawSource.h"
#include "detail/hotvRunFiles.h"

namespace hotv::detail
{

/** The files of a raw scan, and what they leave open. */
struct RawFiles
{
  std::string input;
  std::string sensitivities;
  std::string trajectory;
  std::vector<std::int64_t> size;
  std::vector<double> spacing;
  std::vector<std::string> axes;
  std::optional<int> contrast;
};

/** An opened scan, which holds the sources of a filter's inputs. */
class RawInputs
{
public:
  RawInputs(const RawFiles& given, RunFiles& io);

  /** One of its arrays as an image, or null. `isWhole` says that the filter will ask for all its slices at once. */
  GeneralImage* Connect(const RawArray& array, bool isWhole);

  /** While a slice is read, and while it is solved. */
  Index GetReadingBytes() const { return m_Held + 2 * m_Streamed; }
  Index GetHeldBytes() const { return scan.samples.slices > 1 ? m_Held + m_Streamed : 0; }

  RawScan scan;
  RawArray sensitivities;
  Coordinates size; ///< of the image

private:
  std::vector<RawSource::Pointer> m_Sources;
  Index m_Held = 0;
  Index m_Streamed = 0;
};

} // namespace hotv::detail

#endif
