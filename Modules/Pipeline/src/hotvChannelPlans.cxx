#include "detail/hotvChannelPlans.h"

#include "detail/hotvMessages.h"

#include <algorithm>

namespace hotv::detail
{

namespace
{

MaskedField TakeChannel(const MaskedField& all, int channel)
{
  MaskedField one{Field(all.values.GetGrid()), all.mask, all.weights, all.guide};
  std::copy_n(all.values.GetComponent(channel), one.values.GetValues().size(), one.values.GetComponent(0));
  return one;
}

void PutChannel(const Field& one, int channel, int channels, Field& all)
{
  if (channel == 0)
    all = Field(one.GetGrid(), channels);
  std::ranges::copy(one.GetValues(), all.GetComponent(channel));
}

} // namespace

ImageSample::Reader SelectChannel(const ImageSample::Reader& read, int channel)
{
  return [read, channel](const Box& box) { return TakeChannel(read(box), channel); };
}

Summary SolveChannels(Piece& piece, const SolverOptions& options, const ChannelSolver& solve)
{
  const int channels = piece.field.values.GetNumberOfComponents();
  std::vector<Summary> summaries;
  MaskedField result;
  for (int c = 0; c < channels; ++c)
  {
    SolverOptions own = options;
    if (options.observer)
      own.observer = [&](Progress progress)
      {
        progress.fraction = (c + progress.fraction) / channels;
        options.observer(progress);
      };
    Piece one{TakeChannel(piece.field, c), piece.box};
    summaries.push_back(solve(c, one, own));

    const Mask& mask = one.field.mask;
    for (std::size_t i = 0; i < mask.size(); ++i)
      if (mask[i] == 0)
        one.field.values.GetComponent(0)[i] = piece.field.values.GetComponent(c)[i];
    if (c == 0 || mask.empty())
      result.mask = mask;
    for (std::size_t i = 0; i < result.mask.size(); ++i)
      result.mask[i] |= mask[i];
    PutChannel(one.field.values, c, channels, result.values);
    piece.further.resize(one.further.size());
    for (std::size_t n = 0; n < one.further.size(); ++n)
      PutChannel(one.further[n], c, channels, piece.further[n]);
  }
  piece.field = std::move(result);
  return JoinChannels(summaries);
}

Summary JoinChannels(const std::vector<Summary>& channels)
{
  if (channels.size() == 1)
    return channels[0];
  Summary total;
  std::for_each(channels.rbegin(), channels.rend(), [&](const Summary& one) { AddPiece(total, one); });
  total.notes = total.warnings = {};
  for (const Summary& one : channels)
  {
    total.channels.push_back(
        {one.weights, one.noiseLevel, one.noiseDescription, one.noiseInWords, one.misfit, one.findings});
    for (const std::string& note : one.notes)
      total.notes.push_back(Text("Channel ", total.channels.size(), ": ", note));
    for (const std::string& warning : one.warnings)
      total.warnings.push_back(Text("channel ", total.channels.size(), " ", warning));
  }
  return total;
}

} // namespace hotv::detail
