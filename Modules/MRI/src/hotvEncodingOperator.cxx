#include "hotvEncodingOperator.h"

#include "detail/hotvThreads.h"
#include "hotvError.h"

namespace hotv::detail
{

EncodingOperator::EncodingOperator(std::shared_ptr<const Sampling> sampling, const Field& sensitivities, int threads)
    : m_Sampling(std::move(sampling)), m_Frame(m_Sampling->GetImageGrid()), m_Maps(sensitivities)
{
  const Index frames = std::exchange(m_Frame.size[3], 1);
  if (m_Maps.GetNumberOfComponents() == 0)
  {
    m_Maps = Field(m_Frame, 2);
    std::fill_n(m_Maps.GetComponent(0), m_Frame.GetNumberOfVoxels(), 1.0F);
  }
  float* next = m_Maps.GetComponent(0);
  for (int c = 0; c < m_Maps.GetNumberOfComponents(); ++c)
    ForEachVoxel(m_Maps.GetGrid().size, [&](const Coordinates& at) { *next++ *= m_Sampling->GetFactor(at); });
  m_Work.resize(std::min<Index>(ResolveThreads(threads), frames * m_Maps.GetNumberOfComponents() / 2),
                Field(m_Sampling->GetWorkGrid(), 2));
}

template <typename Visit>
void EncodingOperator::ForStretches(Visit visit) const
{
  const Grid& frame = m_Frame;
  const Grid& work = m_Sampling->GetWorkGrid();
  if (frame.size == work.size)
    visit(0, 0, frame.GetNumberOfVoxels());
  else
    ForEachRow(frame.size, [&](const Coordinates& at)
               { visit(frame.ToOffset(at), work.ToOffset(Add(at, m_Sampling->GetPlace())), frame.size[0]); });
}

void EncodingOperator::Forward(const Field& image, Field& measurements) const
{
  const int coils = m_Maps.GetNumberOfComponents() / 2;
  const Index tasks = coils * image.GetGrid().size[3];
  const Index workers = std::ssize(m_Work);
  ParallelFor(workers, static_cast<int>(workers),
              [&](Index worker)
              {
                Field& work = m_Work[worker];
                for (Index task = worker * tasks / workers; task < (worker + 1) * tasks / workers; ++task)
                {
                  const Index frame = task / coils;
                  const int coil = static_cast<int>(task % coils);
                  if (work.GetGrid().size != m_Frame.size)
                    std::ranges::fill(work.GetValues(), 0.0F);
                  for (int set = 0; set < GetSets(); ++set)
                  {
                    const Source from = GetCoil(image, set) + frame * m_Frame.GetNumberOfVoxels();
                    const Source map = GetCoil(m_Maps, coil) + set * m_Frame.GetNumberOfVoxels();
                    ForStretches([&](Index i, Index j, Index length)
                                 { (set == 0 ? Multiply : AddProduct)(map + i, from + i, GetCoil(work) + j, length); });
                  }
                  m_Sampling->Forward(frame, work, GetCoil(measurements, coil) + m_Sampling->GetFirst(frame));
                }
              });
}

void EncodingOperator::AddCoil(int coil, const Field& work, Index frame, Field& image) const
{
  for (int set = 0; set < GetSets(); ++set)
  {
    const Source map = GetCoil(m_Maps, coil) + set * m_Frame.GetNumberOfVoxels();
    const Target to = GetCoil(image, set) + frame * m_Frame.GetNumberOfVoxels();
    ForStretches([&](Index i, Index j, Index length)
                 { AddConjugateProduct(map + i, GetCoil(work) + j, to + i, length); });
  }
}

void EncodingOperator::AddAdjoint(const Field& measurements, Field& image) const
{
  const int coils = m_Maps.GetNumberOfComponents() / 2;
  const int workers = static_cast<int>(m_Work.size());
  const Index frames = image.GetGrid().size[3];
  const auto transform = [&](Index frame, int coil, Field& work)
  { m_Sampling->Adjoint(frame, GetCoil(measurements, coil) + m_Sampling->GetFirst(frame), work); };

  // Threads take whole frames as long as there are enough, and then share the coils of each. Those add up in order.
  const Index each = frames / workers;
  ParallelFor(each > 0 ? workers : 0, workers,
              [&](Index worker)
              {
                for (Index frame = worker * each; frame < (worker + 1) * each; ++frame)
                  for (int coil = 0; coil < coils; ++coil)
                  {
                    transform(frame, coil, m_Work[worker]);
                    AddCoil(coil, m_Work[worker], frame, image);
                  }
              });
  for (Index frame = each * workers; frame < frames; ++frame)
    for (int first = 0; first < coils; first += workers)
    {
      const int count = std::min(workers, coils - first);
      ParallelFor(count, workers, [&](Index n) { transform(frame, first + static_cast<int>(n), m_Work[n]); });
      ParallelFor(1, 1,
                  [&](Index)
                  {
                    for (int n = 0; n < count; ++n)
                      AddCoil(first + n, m_Work[n], frame, image);
                  });
    }
}

Field JoinSets(const KSpace& scan)
{
  if (scan.secondSensitivities.GetNumberOfComponents() == 0)
    return scan.sensitivities;
  Grid grid = scan.sensitivities.GetGrid();
  const Box one{{}, grid.size};
  grid.size[3] = 2;
  Field sets(grid, scan.sensitivities.GetNumberOfComponents());
  CopyBox(scan.sensitivities, one, sets);
  CopyBox(scan.secondSensitivities, one, sets, {0, 0, 0, 1});
  return sets;
}

} // namespace hotv::detail

hotv::LinearOperatorPointer hotv::MakeEncodingOperator(const KSpace& scan, int threads)
{
  scan.Validate();
  if (scan.GetNumberOfCoils() > 1 && scan.sensitivities.GetNumberOfComponents() == 0)
    throw Error("the operator of several coils needs their sensitivities");
  return std::make_shared<detail::EncodingOperator>(detail::MakeSampling(scan, detail::SampleForm::Plain),
                                                    detail::JoinSets(scan), threads);
}
