#include "hotvCustomRegularizer.h"

#include "detail/hotvMessages.h"
#include "hotvError.h"
#include "stencil/hotvStencil.h"

#include <cmath>

namespace hotv
{

namespace
{

using detail::Stencil;
using detail::Text;
using Difference = CustomRegularizer::Difference;

Stencil::Term ToTerm(const std::string& name, const Difference& given, int dual, int axes)
{
  const Stencil::Term term{dual, given.field, given.factor * std::abs(given.factor), given.forward, given.backward};
  if (!std::isnormal(static_cast<float>(term.signedSquare)))
    throw Error(Text(name, " has a factor that is zero or out of range"));
  if (given.field < 0 || given.field >= CustomRegularizer::MaximumFields)
    throw Error(Text(name, " may number its fields from 0 to ", CustomRegularizer::MaximumFields - 1));
  for (int a = 0; a < MaximumAxes; ++a)
    for (const int count : {given.forward[a], given.backward[a]})
      if (count < 0 || count > HighestOrder || (count > 0 && a >= axes))
        throw Error(Text(name, " takes ", count, " differences along axis ", a + 1, " of an image of ", axes,
                         axes == 1 ? " axis" : " axes"));
  if (term.GetOrder() > HighestOrder)
    throw Error(Text(name, " has a difference of an order above ", HighestOrder));
  if (given.field == 0 && term.GetOrder() == 0)
    throw Error(Text(name, " takes the image without a difference, and a constant must cost nothing"));
  return term;
}

/** The fields that first stand in one penalty share their step size. A field that first stands without a difference,
 * beside earlier fields, balances those as in TGV. Any other is a part of the image, as in an infimal convolution. */
void PlaceFields(const std::string& name, Stencil& stencil)
{
  stencil.primals.resize(std::ranges::max(stencil.terms, {}, &Stencil::Term::primal).primal + 1);
  std::vector<int> firstDuals;
  std::map<int, int> blocks;
  for (int field = 0; field < stencil.GetNumberOfPrimals(); ++field)
  {
    const auto first = std::ranges::find(stencil.terms, field, &Stencil::Term::primal);
    if (first == stencil.terms.end())
      throw Error(Text(name, " does not use field ", field));
    firstDuals.push_back(first->dual);
    if (field > 0)
      blocks[stencil.duals[first->dual].block] = 0;
  }
  for (int next = 1; auto& entry : blocks)
    entry.second = next++;
  for (int field = 1; field < stencil.GetNumberOfPrimals(); ++field)
  {
    const int dual = firstDuals[field];
    bool isPlain = true;
    bool hasEarlier = false;
    for (const Stencil::Term& term : stencil.terms)
      if (term.dual == dual)
      {
        isPlain = isPlain && (term.primal != field || term.GetOrder() == 0);
        hasEarlier = hasEarlier || term.primal == 0 || firstDuals[term.primal] < dual;
      }
    stencil.primals[field] = {blocks[stencil.duals[dual].block], isPlain && hasEarlier ? dual : -1};
  }
}

Stencil Translate(const std::string& name, const CustomRegularizer::Definition& definition, int axes)
{
  if (!definition || axes < 1 || axes > MaximumAxes)
    throw Error(Text(name, " needs a definition, for 1 to ", MaximumAxes, " axes"));
  const std::vector<CustomRegularizer::Penalty> penalties = definition(axes);
  if (penalties.empty() || std::ssize(penalties) > HighestOrder)
    throw Error(Text(name, " must have 1 to ", HighestOrder, " penalties"));
  Stencil stencil;
  for (int block = 0; block < std::ssize(penalties); ++block)
  {
    if (penalties[block].empty() || std::ranges::any_of(penalties[block], &CustomRegularizer::Component::empty))
      throw Error(Text("penalty ", block + 1, " of ", name, " is empty, or has an empty component"));
    for (const CustomRegularizer::Component& component : penalties[block])
    {
      if (stencil.terms.size() + component.size() > CustomRegularizer::MaximumDifferences)
        throw Error(Text(name, " has more than ", CustomRegularizer::MaximumDifferences, " differences"));
      for (const Difference& difference : component)
        stencil.terms.push_back(ToTerm(name, difference, stencil.GetNumberOfDuals(), axes));
      stencil.duals.push_back({block});
    }
  }
  PlaceFields(name, stencil);
  return stencil;
}

/** A field that balances differences has their order. The ranges are those of the nearest built-in regulariser. */
detail::WeightScheme ChooseScheme(const Stencil& stencil)
{
  std::vector<int> orders(stencil.GetNumberOfDuals(), 1);
  for (const Stencil::Term& term : stencil.terms)
    if (const int balanced = stencil.primals[term.primal].balances; balanced != term.dual)
      orders[term.dual] = std::max(orders[term.dual], term.GetOrder() + (balanced < 0 ? 0 : orders[balanced]));

  detail::WeightScheme scheme = detail::WeightScheme::MakeChain(stencil.GetNumberOfDualBlocks());
  scheme.isSum = stencil.GetNumberOfPrimals() == 1 && scheme.roles.size() > 1;
  const bool hasParts = std::ranges::count(stencil.primals, -1, &Stencil::Primal::balances) > 1;
  for (detail::WeightScheme::Role& role : scheme.roles)
    role = scheme.isSum ? detail::WeightScheme::Role{1, role.parent, 0.5, 1 / role.most}
                        : detail::WeightScheme::Role{1, role.parent, hasParts ? 2.5 : role.first};
  for (int dual = 0; dual < stencil.GetNumberOfDuals(); ++dual)
  {
    int& order = scheme.roles[stencil.duals[dual].block].order;
    order = std::clamp(orders[dual], order, HighestOrder);
  }
  return scheme;
}

} // namespace

CustomRegularizer::CustomRegularizer(std::string name, Definition definition, ChannelCoupling coupling, int axes)
    : StencilRegularizer(coupling), m_Name(std::move(name)), m_Definition(std::move(definition)),
      m_Scheme(ChooseScheme(Translate(m_Name, m_Definition, axes)))
{
  RefuseMatrixCouplings(m_Name);
}

detail::Stencil CustomRegularizer::MakeStencil(const Space& space) const
{
  Stencil stencil = Translate(m_Name, m_Definition, space.axes);
  if (stencil.GetNumberOfDualBlocks() != GetNumberOfWeights())
    throw Error(Text(m_Name, " has another number of penalties for an image of ", space.axes, " axes"));
  return stencil;
}

} // namespace hotv
