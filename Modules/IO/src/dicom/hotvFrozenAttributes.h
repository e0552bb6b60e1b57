#ifndef hotvFrozenAttributes_h
#define hotvFrozenAttributes_h

#include <memory>
#include <string>

class DcmDataset;

namespace hotv::detail
{

/** Attributes that any number of threads may share. DCMTK's own data sets cannot be: even reading or copying one moves
 * a cursor in it. These are kept as bytes, which also takes a fraction of the memory. */
class FrozenAttributes
{
public:
  FrozenAttributes() = default;
  explicit FrozenAttributes(DcmDataset& data);

  explicit operator bool() const { return m_Bytes != nullptr; }

  /** Adds them to a data set, in place of those with the same tags. */
  void AddTo(DcmDataset& data) const;

  /** Gives up its own bytes if those of the other are the same. */
  void ShareWith(const FrozenAttributes& other);

private:
  std::shared_ptr<const std::string> m_Bytes;
};

} // namespace hotv::detail

#endif
