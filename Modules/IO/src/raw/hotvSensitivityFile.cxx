#include "detail/hotvSensitivityFile.h"

namespace hotv::detail
{

SensitivityFile::SensitivityFile(const Coordinates& size, Index slices, int components)
    : m_Array{{size[0], size[1], size[2] / slices, size[3]}, slices, components}
{
}

Index SensitivityFile::GetBytes() const
{
  return 2 * Grid{m_Array.size}.GetNumberOfVoxels() * (m_Array.slices + 1) * m_Array.components * Index{sizeof(float)};
}

void SensitivityFile::Add(const Coordinates& start, const std::vector<Field>& sets)
{
  m_Pieces[start] = sets;
}

void SensitivityFile::Write(const std::filesystem::path& path, bool overwrite) const
{
  int sets = 1;
  for (const auto& piece : m_Pieces)
    sets = std::max(sets, static_cast<int>(piece.second.size()));
  RawArray array{m_Array.size, m_Array.slices, sets * m_Array.components};
  array.read = [&](Index slice)
  {
    Field field(Grid{array.size}, array.components);
    for (const auto& [start, own] : m_Pieces)
      for (int c = 0; c < std::ssize(own) * m_Array.components && start[2] == slice; ++c)
      {
        const Field& set = own[c / m_Array.components];
        const Index voxels = set.GetGrid().GetNumberOfVoxels();
        std::copy_n(set.GetComponent(c % m_Array.components), voxels, field.GetComponent(c) + start[3] * voxels);
      }
    return field;
  };
  WriteCFL(path, array, overwrite, sets);
}

} // namespace hotv::detail
