#include "hotvFourierTransform.h"

#include "hotvThreads.h"

#include <fftw3.h>

#include <algorithm>
#include <cstring>
#include <mutex>

namespace hotv::detail
{
namespace
{

/** Lines are transformed this many at a time: two cache lines of each of their elements. */
constexpr Index Batch = 16;

/** Only the execution of FFTW's plans is safe from several threads. */
std::mutex plannerMutex;

fftwf_complex* ToFFTW(float* values)
{
  return reinterpret_cast<fftwf_complex*>(values);
}

} // namespace

/** Transforms along the slowest axis and makes it the fastest, so after all axes they are back in their order. FFTW's
 * own plans for several axes are up to three times slower unless they are measured, and measured plans would make the
 * rounding differ from run to run. */
struct FourierTransform::Stage
{
  Stage(Index lineLength, Index numberOfLines)
      : length(lineLength), lines(numberOfLines), batch(std::min(Batch, numberOfLines))
  {
    Buffer in(2 * length * batch);
    Buffer out(in);
    const fftwf_iodim64 line{length, batch, 1};
    const fftwf_iodim64 many{batch, 1, length};
    const std::lock_guard lock(plannerMutex);
    for (const int sign : {FFTW_FORWARD, FFTW_BACKWARD})
      plans[sign == FFTW_FORWARD ? 0 : 1] =
          fftwf_plan_guru64_dft(1, &line, 1, &many, ToFFTW(in.data()), ToFFTW(out.data()), sign, FFTW_ESTIMATE);
  }
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  ~Stage()
  {
    const std::lock_guard lock(plannerMutex);
    std::ranges::for_each(plans, fftwf_destroy_plan);
  }

  void Run(bool isInverse, const float* from, float* to, Index begin, Index end) const
  {
    Buffer in(2 * length * batch);
    fftwf_plan plan = plans[isInverse ? 1 : 0];
    for (Index first = begin; first < end; first += batch)
    {
      const Index count = std::min(batch, end - first);
      for (Index i = 0; i < length; ++i)
      {
        const float* source = from + 2 * (i * lines + first);
        if (count < Batch)
        {
          std::copy_n(source, 2 * count, in.data() + 2 * i * batch);
          continue;
        }
        __builtin_prefetch(source + 2 * Batch, 0, 2);
        __builtin_prefetch(source + 3 * Batch, 0, 2);
        std::memcpy(in.data() + 2 * i * Batch, source, Batch * sizeof(Complex));
      }
      if (count == batch)
        fftwf_execute_dft(plan, ToFFTW(in.data()), ToFFTW(to + 2 * first * length));
      else
      {
        Buffer out(in.size());
        fftwf_execute_dft(plan, ToFFTW(in.data()), ToFFTW(out.data()));
        std::copy_n(out.data(), 2 * count * length, to + 2 * first * length);
      }
    }
  }

  Index length;
  Index lines;
  Index batch;
  std::array<fftwf_plan, 2> plans{};
};

FourierTransform::FourierTransform(const Coordinates& size, int threads)
    : m_Grid{size}, m_Threads(threads), m_Values(2 * m_Grid.GetNumberOfVoxels()), m_Spare(m_Values.size())
{
  for (int a = MaximumAxes - 1; a >= 0; --a)
    if (size[a] > 1)
      m_Stages.push_back(std::make_unique<Stage>(size[a], m_Grid.GetNumberOfVoxels() / size[a]));
}

FourierTransform::~FourierTransform() = default;

Index FourierTransform::RoundUp(Index length)
{
  // Vector instructions need a factor of four, or better eight.
  const Index step = length <= 2 ? 1 : (length <= 40 ? 4 : 8);
  for (length = (length + step - 1) / step * step;; length += step)
  {
    Index rest = length;
    for (const Index factor : {2, 3, 5, 7})
      while (rest % factor == 0)
        rest /= factor;
    if (rest == 1)
      return length;
  }
}

void FourierTransform::Transform(bool isInverse)
{
  for (const auto& stage : m_Stages)
  {
    const Index grain = Batch * std::max<Index>(1, 2048 / stage->length);
    ParallelForRanges(stage->lines, grain, m_Threads,
                      [&](Index begin, Index end)
                      { stage->Run(isInverse, m_Values.data(), m_Spare.data(), begin, end); });
    Swap();
  }
}

} // namespace hotv::detail
