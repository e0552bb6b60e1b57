#include "hotvBlurOperator.h"

#include "hotvConvolution.h"
#include "hotvError.h"

namespace hotv
{

namespace
{

class Blur final : public LinearOperator
{
public:
  Blur(const PointSpreadFunction& psf, const Grid& image, int components, int threads)
      : m_Grid(image), m_Components(components), m_Periodic(psf, image, components, threads),
        m_Scene(m_Periodic.MakeDomain()), m_Seen(m_Periodic.MakeRange())
  {
  }

  Field MakeDomain() const override { return Field(m_Grid, m_Components); }
  Field MakeRange() const override { return MakeDomain(); }

  void Forward(const Field& image, Field& measurements) const override
  {
    std::ranges::fill(m_Scene.GetValues(), 0.0F);
    ForEachSource([&](int c, Index inScene, Index inImage)
                  { m_Scene.GetComponent(c)[inScene] = image.GetComponent(c)[inImage]; });
    m_Periodic.Forward(m_Scene, m_Seen);
    CopyBox(m_Seen, m_Periodic.GetFrame(), measurements);
  }

  void AddAdjoint(const Field& measurements, Field& image) const override
  {
    std::ranges::fill(m_Seen.GetValues(), 0.0F);
    std::ranges::fill(m_Scene.GetValues(), 0.0F);
    CopyBox(measurements, {{}, m_Grid.size}, m_Seen, m_Periodic.GetFrame().start);
    m_Periodic.AddAdjoint(m_Seen, m_Scene);
    ForEachSource([&](int c, Index inScene, Index inImage)
                  { image.GetComponent(c)[inImage] += m_Scene.GetComponent(c)[inScene]; });
  }

private:
  /** Visits each voxel of the scene with the voxel of the image that is nearest to it. */
  template <typename Visit>
  void ForEachSource(const Visit& visit) const
  {
    const Coordinates& frame = m_Periodic.GetFrame().start;
    const Coordinates& size = m_Periodic.GetScene().size;
    for (int c = 0; c < m_Components; ++c)
      ForEachRow(size,
                 [&](const Coordinates& row)
                 {
                   Coordinates nearest{};
                   for (int a = 1; a < MaximumAxes; ++a)
                     nearest[a] = std::clamp<Index>(row[a] - frame[a], 0, m_Grid.size[a] - 1);
                   const Index inScene = m_Scene.GetGrid().ToOffset(row);
                   const Index inImage = m_Grid.ToOffset(nearest);
                   for (Index x = 0; x < size[0]; ++x)
                     visit(c, inScene + x, inImage + std::clamp<Index>(x - frame[0], 0, m_Grid.size[0] - 1));
                 });
  }

  Grid m_Grid;
  int m_Components;
  detail::Convolution m_Periodic;
  mutable Field m_Scene;
  mutable Field m_Seen;
};

} // namespace

LinearOperatorPointer MakeBlurOperator(const PointSpreadFunction& psf, const Grid& image, int components, int threads)
{
  image.Validate();
  for (int a = 0; a < MaximumAxes; ++a)
    if (image.size[a] == 1 && psf.GetValues().GetGrid().size[a] > 1)
      throw Error("the PSF extends along axis " + std::to_string(a + 1) + ", and the image does not");
  return std::make_shared<Blur>(psf, image, components, threads);
}

} // namespace hotv
