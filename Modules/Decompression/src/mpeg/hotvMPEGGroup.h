#ifndef hotvMPEGGroup_h
#define hotvMPEGGroup_h

#include "hotvField.h"
#include "hotvMPEGFrame.h"

namespace hotv::detail::mpeg
{

/** Consecutive frames, in whole macroblocks. A reference outside the group, or outside a box of it, stays as the
 * standard decodes it. */
class Group final : public CodedPicture
{
public:
  /** Null frames will do for planning. */
  Group(std::vector<FramePointer> frames, const std::array<Index, 2>& frameSize, Colors frameColors);

  std::vector<CodedPlane> GetPlanes(const Box& box, int threads) const override;

  /** Makes the planes u into s + S^ K v, with v in the file's intervals and s hidden by subsampling: each frame in turn
   * is encoded against its references, clamped, and decoded. Planes of that form stay as they are. */
  void MakeConsistent(Field& planes) const;

private:
  std::vector<Index> GetDecodingOrder() const;

  std::vector<FramePointer> m_Frames;
};

} // namespace hotv::detail::mpeg

#endif
