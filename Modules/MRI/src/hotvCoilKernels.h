#ifndef hotvCoilKernels_h
#define hotvCoilKernels_h

#include "hotvField.h"

#include <complex>

// The inner loops of the encoding operator, compiled for each instruction set.

namespace hotv::detail
{

/** Complex numbers with their parts in arrays of their own. */
template <typename T>
struct Split
{
  T* real;
  T* imaginary;

  Split operator+(Index offset) const { return {real + offset, imaginary + offset}; }
  operator Split<const T>() const requires(!std::is_const_v<T>) { return {real, imaginary}; }
  std::complex<float> operator[](Index i) const { return {real[i], imaginary[i]}; }
  void Set(Index i, std::complex<float> value) const
  {
    real[i] = value.real();
    imaginary[i] = value.imag();
  }
};
using Source = Split<const float>;
using Target = Split<float>;

inline Source GetCoil(const Field& field, int coil = 0)
{
  return {field.GetComponent(2 * coil), field.GetComponent(2 * coil + 1)};
}

inline Target GetCoil(Field& field, int coil = 0)
{
  return {field.GetComponent(2 * coil), field.GetComponent(2 * coil + 1)};
}

/** result = a b */
void Multiply(Source a, Source b, Target result, Index count);
/** result += a b */
void AddProduct(Source a, Source b, Target result, Index count);
/** result += conj(a) b */
void AddConjugateProduct(Source a, Source b, Target result, Index count);

/** The grid points that a sample is interpolated from. Rows may wrap around; their first points do not. */
struct Footprint
{
  static constexpr int Width = 6;
  static constexpr int PaddedWidth = 8;

  std::array<float, PaddedWidth> alongX;
  std::array<std::array<float, Width>, 2> across;
  std::array<std::int32_t, 3> start;
};

struct Gridding
{
  Coordinates size;
  std::array<int, 2> widths; ///< along the second and third axes
};

void Interpolate(const Gridding& gridding, std::span<const Footprint> footprints, Source grid, Target samples);
/** Its adjoint, which adds to the grid. */
void Spread(const Gridding& gridding, std::span<const Footprint> footprints, Source samples, Target grid);

} // namespace hotv::detail

#endif
