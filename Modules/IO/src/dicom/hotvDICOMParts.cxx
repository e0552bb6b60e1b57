#include "hotvDICOMParts.h"

#include "detail/hotvMessages.h"
#include "hotvDICOMStack.h"

#include <dcmtk/config/osconfig.h>
#include <dcmtk/dcmdata/dcuid.h>

#include <functional>
#include <set>

namespace hotv::detail
{

namespace
{

using Slices = std::vector<DICOMSlice>;
/** A name for each slice of a part, or none if it is one image. An empty name keeps that of the part. */
using Names = std::vector<std::string>;

constexpr const char* UsualPart = "magnitude";

DICOMParts Split(DICOMParts&& parts, const std::function<Names(const Slices&)>& getNames)
{
  DICOMParts split;
  for (auto& [name, slices] : parts)
  {
    const Names names = getNames(slices);
    const bool divides = std::ranges::adjacent_find(names, std::not_equal_to()) != names.end();
    for (std::size_t n = 0; n < slices.size(); ++n)
      split[!divides || names[n].empty() ? name
            : name == UsualPart          ? names[n]
                                         : name + '-' + names[n]]
          .push_back(std::move(slices[n]));
  }
  return split;
}

Names NameKinds(const Slices& slices)
{
  // Beside directions, the maps of a diffusion scan are left out later. Without them, a trace is one of its volumes.
  if (std::ranges::any_of(slices, &DICOMSlice::IsDirectional))
    return {};
  const bool isDiffusion = std::ranges::any_of(slices, [](const DICOMSlice& slice) { return slice.bValue > 0; });
  Names names;
  for (const DICOMSlice& slice : slices)
    names.push_back(slice.kind == "derived" && isDiffusion ? "" : slice.kind);
  // An image type that changes only from place to place tells of no second image.
  std::map<Vector4, std::string> places;
  for (std::size_t n = 0; n < slices.size(); ++n)
    if (places.emplace(ToVector4(slices[n].GetPlane().position.array().round()), names[n]).first->second != names[n] ||
        (!names[n].empty() && names[n] != "derived"))
      return names;
  return {};
}

Names NameFilms(const Slices& slices)
{
  std::map<std::pair<double, std::string>, std::size_t> numbers;
  for (const DICOMSlice& slice : slices)
    numbers[{slice.instanceNumber, slice.instanceUID}] = 0;
  for (std::size_t count = 0; auto& entry : numbers)
    entry.second = ++count;
  Names names;
  for (const DICOMSlice& slice : slices)
    names.push_back(slice.isFilmFrame || slice.classUID == UID_NuclearMedicineImageStorage
                        ? Text("image", numbers[{slice.instanceNumber, slice.instanceUID}])
                        : "");
  return names;
}

Names NameStacks(const Slices& slices)
{
  std::vector<std::vector<std::size_t>> stacks;
  for (std::size_t n = 0; n < slices.size(); ++n)
  {
    const auto alike = std::ranges::find_if(stacks, [&](const auto& stack)
                                            { return FindDifference(slices[stack[0]], slices[n]) == nullptr; });
    (alike != stacks.end() ? *alike : stacks.emplace_back()).push_back(n);
    // So many are the views of a rotation, and no stacks.
    if (2 * stacks.size() > slices.size())
      return {};
  }
  Names names(slices.size());
  std::ranges::stable_sort(stacks, std::greater(), &std::vector<std::size_t>::size);
  if (stacks.size() == 2 && stacks[1].size() == 1)
  {
    // Otherwise it is a slice that has gone wrong, and is refused as such.
    const DICOMSlice& lone = slices[stacks[1][0]];
    const DICOMSlice& other = slices[stacks[0][0]];
    const auto [first, last] = std::ranges::minmax_element(slices, {}, &DICOMSlice::instanceNumber);
    const bool isTurned = std::abs(lone.GetPlane().GetNormal().dot(other.GetPlane().GetNormal())) < 0.9;
    if (lone.GetLabel("image type") != other.GetLabel("image type") || lone.classUID != other.classUID ||
        (isTurned && (&lone == &*first || &lone == &*last)))
      names[stacks[1][0]] = "reference";
    return names;
  }
  std::ranges::stable_sort(stacks, {}, [&](const auto& stack) { return slices[stack[0]].instanceNumber; });
  Names planes;
  for (const std::vector<std::size_t>& stack : stacks)
  {
    Eigen::Index axis = 0;
    slices[stack[0]].GetPlane().GetNormal().cwiseAbs().maxCoeff(&axis);
    planes.emplace_back(std::array{"sagittal", "coronal", "axial"}.at(axis));
  }
  for (std::size_t s = 0; s < stacks.size(); ++s)
    for (const std::size_t n : stacks[s])
      names[n] = std::ranges::count(planes, planes[s]) == 1
                     ? planes[s]
                     : Text(planes[s], std::ranges::count(std::span(planes).first(s + 1), planes[s]));
  return names;
}

/** Acquisitions that follow each other along the patient are one pass. Passes over the very same places are volumes. */
Names NamePasses(const Slices& slices)
{
  const Vector3 normal = slices[0].GetPlane().GetNormal();
  std::map<double, std::set<double>> acquisitions;
  std::map<double, std::set<double>> visits;
  for (const DICOMSlice& slice : slices)
  {
    if (!slice.pass || !slice.plane || FindDifference(slices[0], slice) != nullptr)
      return {};
    const double depth = std::round(100 * slice.plane->position.dot(normal));
    acquisitions[*slice.pass].insert(depth);
    visits[depth].insert(*slice.pass);
  }
  const auto [fewest, most] =
      std::ranges::minmax_element(visits, {}, [](const auto& place) { return place.second.size(); });
  if (fewest->second.size() > 1 && fewest->second.size() == most->second.size())
    return {};

  std::map<double, int> passes;
  int count = 0;
  std::array<double, 2> covered{};
  for (const auto& [number, depths] : acquisitions)
  {
    const std::array own{*depths.begin(), *depths.rbegin()};
    const bool isNew = count == 0 || (own[0] <= covered[1] && own[1] >= covered[0]);
    covered = isNew ? own : std::array{std::min(covered[0], own[0]), std::max(covered[1], own[1])};
    passes[number] = count += isNew ? 1 : 0;
  }
  // Many passes over one stretch are a dynamic scan, of which slices are missing.
  constexpr int mostPasses = 6;
  Names names;
  for (const DICOMSlice& slice : slices)
    names.push_back(count <= mostPasses ? Text("pass", passes[slice.pass.value_or(0)]) : "");
  return names;
}

} // namespace

DICOMParts ReadDICOMParts(const std::vector<std::filesystem::path>& files)
{
  DICOMParts parts;
  FrozenAttributes protocol;
  for (const std::filesystem::path& file : files)
    for (DICOMSlice& slice : ReadDICOMSlices(file))
    {
      slice.protocol.ShareWith(protocol);
      protocol = slice.protocol ? slice.protocol : protocol;
      parts[slice.part.empty() ? UsualPart : slice.part].push_back(std::move(slice));
    }
  return Split(std::move(parts), NameKinds);
}

DICOMParts SplitStacks(DICOMParts parts)
{
  return Split(Split(Split(std::move(parts), NameFilms), NameStacks), NamePasses);
}

bool IsReference(const DICOMParts::value_type& part)
{
  return part.second.size() == 1 && (part.first == "reference" || part.first == "localizer");
}

} // namespace hotv::detail
