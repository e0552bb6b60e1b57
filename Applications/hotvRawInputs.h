#ifndef hotvRawInputs_h
#define hotvRawInputs_h

#include "hotvFiles.h"
#include "hotvRawSource.h"

namespace hotv::app
{

/** The options that describe raw k-space. */
struct RawArguments
{
  std::string input;
  std::string sensitivities;
  std::string trajectory;
  std::vector<std::int64_t> size;
  std::vector<double> spacing;
  std::vector<std::string> axes;
  std::optional<int> contrast;

  /** All but the input and --size. */
  void AddOptions(const Command& scan);
  /** Throws UsageError. */
  void Check() const;
};

/** An opened scan, which holds the sources of a filter's inputs. */
class RawInputs
{
public:
  RawInputs(const RawArguments& arguments, Files& io);

  /** One of its arrays as an image, or null. `isWhole` says that the filter will ask for all its slices at once. */
  Image* Connect(const detail::RawArray& array, bool isWhole);

  /** While a slice is read, and while it is solved. */
  Index GetReadingBytes() const { return m_Held + 2 * m_Streamed; }
  Index GetHeldBytes() const { return scan.samples.slices > 1 ? m_Held + m_Streamed : 0; }

  detail::RawScan scan;
  detail::RawArray sensitivities;
  Coordinates size; ///< of the image

private:
  std::vector<RawSource::Pointer> m_Sources;
  Index m_Held = 0;
  Index m_Streamed = 0;
};

} // namespace hotv::app

#endif
