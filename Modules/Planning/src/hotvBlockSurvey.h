#ifndef hotvBlockSurvey_h
#define hotvBlockSurvey_h

#include "detail/hotvImageSample.h"
#include "hotvBlockAnalyzer.h"

namespace hotv::detail
{

/** The power spectrum of some flat blocks of an image, in the basis of the discrete cosine transform. */
struct BlockSpectrum
{
  Grid block;
  Index blocks = 0;

  /** For each frequency the variance of its coefficient, robustly over the blocks. */
  std::vector<double> power;

  /** Whether a frequency is free of the low ones by which the blocks were chosen. Only these are unbiased. */
  std::vector<bool> isFree;

  /** The kurtosis of second differences within the blocks, over that of Gaussian noise. Edges raise it. */
  double tails = 1;

  /** The spread of the smaller second differences, over what the spread of all implies. Edges lower it. */
  double quietShare = 1;
};

/** All small blocks of one size in a sample, ranked by how flat they are. */
class BlockSurvey
{
public:
  /** The sample must have tiles, and outlive the survey. */
  BlockSurvey(const ImageSample& sample, Index side, int threads);

  /** Whether any block could hold noise. */
  bool HasBlocks() const { return !m_Body.empty(); }

  /** Whether blocks were set aside for their patches of one value. */
  bool SawFill() const { return m_SawFill; }

  /** Air is the flattest part of most scans, but its noise is not the body's: it is weaker in magnitude MR and CT, and
   * absent in PET. So the darkest blocks are kept apart, if enough others remain. */
  BlockSpectrum MeasureBody() const { return Measure(m_Body); }
  BlockSpectrum MeasureBackground() const { return Measure(m_Background); }

private:
  struct Candidate
  {
    const MaskedField* tile;
    int component;
    Index first; ///< voxel of the tile
    bool isUsable = false;
    bool isFill = false;
    double mean = 0;
    double structure = 0; ///< energy at the lowest frequencies
  };

  std::vector<Candidate> ListCandidates() const;
  void Assess(Candidate& candidate, std::vector<float>& values, std::vector<float>& work) const;
  bool Cut(const Candidate& candidate, std::vector<float>& values) const;
  void SeparateBackground();
  BlockSpectrum Measure(const std::vector<Candidate>& ranked) const;

  const ImageSample& m_Sample;
  int m_Threads;
  Grid m_Block;
  BlockAnalyzer m_Analyzer;
  std::vector<bool> m_IsFree;
  std::vector<Index> m_Low;
  std::vector<Candidate> m_Body;
  std::vector<Candidate> m_Background;
  bool m_SawFill = false;
};

} // namespace hotv::detail

#endif
