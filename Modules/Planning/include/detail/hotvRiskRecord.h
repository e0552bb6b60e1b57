#ifndef hotvRiskRecord_h
#define hotvRiskRecord_h

#include <functional>
#include <vector>

namespace hotv::detail
{

/** The risks that a search for weights has met, in their order. The same search on the same data asks for them in the
 * same order, so it can be repeated without solving anything. Its owner vouches that the data are the same. */
class RiskRecord
{
public:
  void Rewind() { m_Next = 0; }

  /** The next value if it was recorded for these weights. Otherwise the rest is forgotten, and `compute` gives it. */
  double Recall(const std::vector<double>& weights, const std::function<double()>& compute)
  {
    if (m_Next >= m_Entries.size() || m_Entries[m_Next].weights != weights)
    {
      m_Entries.resize(m_Next);
      m_Entries.push_back({weights, compute()});
    }
    return m_Entries[m_Next++].value;
  }

private:
  struct Entry
  {
    std::vector<double> weights;
    double value = 0;
  };

  std::vector<Entry> m_Entries;
  std::size_t m_Next = 0;
};

} // namespace hotv::detail

#endif
