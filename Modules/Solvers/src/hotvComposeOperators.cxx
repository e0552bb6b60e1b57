#include "hotvComposeOperators.h"

#include "detail/hotvMessages.h"
#include "hotvError.h"

#include <cmath>

namespace hotv
{

namespace
{

using detail::Text;
using Operators = std::vector<LinearOperatorPointer>;

bool HaveOneShape(const Field& a, const Field& b)
{
  return a.GetGrid().size == b.GetGrid().size && a.GetNumberOfComponents() == b.GetNumberOfComponents();
}

std::string DescribeShape(const Field& field)
{
  const Coordinates& size = field.GetGrid().size;
  return Text(size[0], " x ", size[1], " x ", size[2], " x ", size[3], " voxels of ", field.GetNumberOfComponents(),
              field.GetNumberOfComponents() == 1 ? " component" : " components");
}

Operators Check(const Operators& operators)
{
  if (operators.empty() || std::ranges::count(operators, nullptr) > 0)
    throw Error("the list of operators is empty, or holds a null pointer");
  return operators;
}

// Neither a chain nor a stack keeps fields between calls, so both can be shared as freely as their operators. Their
// norms come from the power iteration, since products and sums of bounds are loose, and would shorten the steps.

class Chain final : public LinearOperator
{
public:
  explicit Chain(const Operators& operators) : m_Links(Check(operators))
  {
    for (std::size_t n = 1; n < m_Links.size(); ++n)
      if (const Field given = m_Links[n - 1]->MakeRange(), taken = m_Links[n]->MakeDomain();
          !HaveOneShape(given, taken))
        throw Error(Text("operator ", n, " of the chain gives ", DescribeShape(given), ", and the next takes ",
                         DescribeShape(taken)));
  }

  Field MakeDomain() const override { return m_Links.front()->MakeDomain(); }
  Field MakeRange() const override { return m_Links.back()->MakeRange(); }

  void Forward(const Field& image, Field& measurements) const override
  {
    Field between;
    for (std::size_t n = 0; n + 1 < m_Links.size(); ++n)
    {
      Field next = m_Links[n]->MakeRange();
      m_Links[n]->Forward(n == 0 ? image : between, next);
      between = std::move(next);
    }
    m_Links.back()->Forward(m_Links.size() == 1 ? image : between, measurements);
  }

  void AddAdjoint(const Field& measurements, Field& image) const override
  {
    Field between;
    for (std::size_t n = m_Links.size() - 1; n > 0; --n)
    {
      Field next = m_Links[n]->MakeDomain();
      m_Links[n]->AddAdjoint(n + 1 == m_Links.size() ? measurements : between, next);
      between = std::move(next);
    }
    m_Links.front()->AddAdjoint(m_Links.size() == 1 ? measurements : between, image);
  }

private:
  Operators m_Links;
};

class Stack final : public LinearOperator
{
public:
  explicit Stack(const Operators& operators) : m_Layers(Check(operators))
  {
    const Field first = m_Layers[0]->MakeDomain();
    for (std::size_t n = 1; n < m_Layers.size(); ++n)
      if (const Field own = m_Layers[n]->MakeDomain(); !HaveOneShape(first, own))
        throw Error(Text("operator ", n + 1, " of the stack takes ", DescribeShape(own), ", and the first takes ",
                         DescribeShape(first)));
  }

  Field MakeDomain() const override { return m_Layers[0]->MakeDomain(); }

  Field MakeRange() const override
  {
    std::vector<Field> ranges;
    ranges.reserve(m_Layers.size());
    for (const LinearOperatorPointer& layer : m_Layers)
      ranges.push_back(layer->MakeRange());
    return StackMeasurements(ranges);
  }

  void Forward(const Field& image, Field& measurements) const override
  {
    float* next = measurements.GetComponent(0);
    for (const LinearOperatorPointer& layer : m_Layers)
    {
      Field own = layer->MakeRange();
      layer->Forward(image, own);
      next = std::ranges::copy(own.GetValues(), next).out;
    }
  }

  void AddAdjoint(const Field& measurements, Field& image) const override
  {
    const float* next = measurements.GetComponent(0);
    for (const LinearOperatorPointer& layer : m_Layers)
    {
      Field own = layer->MakeRange();
      next = std::ranges::copy_n(next, std::ssize(own.GetValues()), own.GetComponent(0)).in;
      layer->AddAdjoint(own, image);
    }
  }

private:
  Operators m_Layers;
};

class Multiplication final : public LinearOperator
{
public:
  explicit Multiplication(Field factors) : m_Factors(std::move(factors))
  {
    const auto values = m_Factors.GetValues();
    if (values.empty() || !std::ranges::all_of(values, [](float value) { return std::isfinite(value); }))
      throw Error("a multiplication needs finite factors");
  }

  Field MakeDomain() const override { return Field(m_Factors.GetGrid(), m_Factors.GetNumberOfComponents()); }
  Field MakeRange() const override { return MakeDomain(); }

  void Forward(const Field& image, Field& measurements) const override
  {
    std::ranges::transform(m_Factors.GetValues(), image.GetValues(), measurements.GetComponent(0), std::multiplies<>());
  }

  void AddAdjoint(const Field& measurements, Field& image) const override
  {
    const auto factors = m_Factors.GetValues();
    for (std::size_t i = 0; i < factors.size(); ++i)
      image.GetComponent(0)[i] += factors[i] * measurements.GetComponent(0)[i];
  }

  double GetNorm() const override
  {
    const auto [least, most] = std::ranges::minmax(m_Factors.GetValues());
    return std::max(-least, most);
  }

private:
  Field m_Factors;
};

} // namespace

LinearOperatorPointer ChainOperators(const Operators& operators)
{
  return std::make_shared<Chain>(operators);
}

LinearOperatorPointer StackOperators(const Operators& operators)
{
  return std::make_shared<Stack>(operators);
}

Field StackMeasurements(const std::vector<Field>& measurements)
{
  Index values = 0;
  int components = 0;
  bool haveOneSize = true;
  for (const Field& own : measurements)
  {
    values += std::ssize(own.GetValues());
    components += own.GetNumberOfComponents();
    haveOneSize = haveOneSize && own.GetGrid().size == measurements[0].GetGrid().size;
  }
  if (values == 0)
    throw Error("there are no measurements to stack");
  Field all = haveOneSize ? Field(measurements[0].GetGrid(), components) : Field(Grid{{values, 1, 1, 1}});
  float* next = all.GetComponent(0);
  for (const Field& own : measurements)
    next = std::ranges::copy(own.GetValues(), next).out;
  return all;
}

LinearOperatorPointer MakeMultiplication(Field factors)
{
  return std::make_shared<Multiplication>(std::move(factors));
}

} // namespace hotv
