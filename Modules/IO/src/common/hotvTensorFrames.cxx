#include "detail/hotvTensorFrames.h"

#include "detail/hotvGridFrame.h"

#include <Eigen/Core>
#include <Eigen/SVD>

namespace hotv::detail
{

namespace
{

/** Files keep their axes in single precision, so a turn below this is none. */
constexpr double LeastTurn = 1e-6;

bool HoldsTensors(const ImageHeader& header)
{
  return header.pixel.kind == PixelKind::Tensor && header.pixel.components == 6;
}

/** From physical coordinates to those of the frame. */
Eigen::Matrix3d ToTurn(const std::optional<TensorFrame>& frame)
{
  Eigen::Matrix3d turn = Eigen::Matrix3d::Identity();
  for (int n = 0; frame && n < 9; ++n)
    turn(n / 3, n % 3) = (*frame)[n / 3][n % 3];
  return turn;
}

/** The target may be the source. */
void TurnTensors(const Eigen::Matrix3d& turn, ConstValues source, Values target, std::size_t count)
{
  constexpr std::size_t blockLength = 6 * std::size_t{1024};
  std::vector<double> block(blockLength);
  for (std::size_t done = 0; done < count; done += blockLength)
  {
    const std::size_t length = std::min(blockLength, count - done);
    ConvertValues(source.Skip(done), {block.data(), ComponentType::Float64}, length);
    for (double* t = block.data(); t < block.data() + length; t += 6)
    {
      const Eigen::Matrix3d given{{t[0], t[1], t[2]}, {t[1], t[3], t[4]}, {t[2], t[4], t[5]}};
      const Eigen::Matrix3d turned = turn * given * turn.transpose();
      std::ranges::copy(std::array{turned(0, 0), turned(0, 1), turned(0, 2), turned(1, 1), turned(1, 2), turned(2, 2)},
                        t);
    }
    ConvertValues({block.data(), ComponentType::Float64}, target.Skip(done), length);
  }
}

class TurningSource final : public SliceSource
{
public:
  explicit TurningSource(std::unique_ptr<SliceSource> source)
      : m_Source(std::move(source)), m_Turn(ToTurn(m_Source->GetHeader().tensorFrame).transpose())
  {
    m_Header = m_Source->GetHeader();
    m_Header.tensorFrame.reset();
    m_Warnings = m_Source->GetWarnings();
  }

  bool CanStream() const override { return m_Source->CanStream(); }

  void Read(std::int64_t first, std::int64_t count, Values target) override
  {
    m_Source->Read(first, count, target);
    if (!m_Turn.isIdentity(LeastTurn))
      TurnTensors(m_Turn, {target.data, target.type, target.stride}, target, count * m_Header.GetValuesPerSlice());
  }

private:
  std::unique_ptr<SliceSource> m_Source;
  Eigen::Matrix3d m_Turn;
};

class TurningSink final : public SliceSink
{
public:
  TurningSink(std::unique_ptr<SliceSink> sink, Eigen::Matrix3d turn, std::size_t valuesPerSlice)
      : m_Sink(std::move(sink)), m_Turn(std::move(turn)), m_ValuesPerSlice(valuesPerSlice)
  {
  }

  bool CanStream() const override { return m_Sink->CanStream(); }

  void Write(ConstValues values, std::int64_t count) override
  {
    const std::size_t length = count * m_ValuesPerSlice;
    std::vector<char> turned(length * GetSizeInBytes(values.type));
    TurnTensors(m_Turn, values, {turned.data(), values.type}, length);
    m_Sink->Write({turned.data(), values.type}, count);
  }

  void Commit() override
  {
    m_Sink->Commit();
    m_Warnings.insert(m_Warnings.begin(), m_Sink->GetWarnings().begin(), m_Sink->GetWarnings().end());
  }

private:
  std::unique_ptr<SliceSink> m_Sink;
  Eigen::Matrix3d m_Turn;
  std::size_t m_ValuesPerSlice;
};

} // namespace

std::unique_ptr<SliceSource> TurnToPhysical(std::unique_ptr<SliceSource> source)
{
  if (!HoldsTensors(source->GetHeader()) || !source->GetHeader().tensorFrame)
    return source;
  return std::make_unique<TurningSource>(std::move(source));
}

std::unique_ptr<SliceSink> TurnToGrid(std::unique_ptr<SliceSink> sink, const ImageHeader& header)
{
  if (!HoldsTensors(header))
    return sink;
  const Eigen::Matrix3d turn = ToTurn(GetGridFrame(header.geometry)) * ToTurn(header.tensorFrame).transpose();
  if (turn.isIdentity(LeastTurn))
    return sink;
  return std::make_unique<TurningSink>(std::move(sink), turn, header.GetValuesPerSlice());
}

} // namespace hotv::detail
