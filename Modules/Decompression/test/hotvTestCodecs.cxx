#include "hotvTestCodecs.h"

#include "hotvDecompressingImageReader.h"

#include <cmath>
#include <iterator>
#include <sstream>

namespace hotv::test
{

Picture MakePicture(Index width, Index height, Index components, double shift)
{
  Picture picture{width, height, components, std::vector<float>(width * height * components)};
  for (Index i = 0; i < std::ssize(picture.values); ++i)
  {
    const Index row = i / components / width;
    const auto c = static_cast<double>(i % components);
    const double x = static_cast<double>(i / components % width) + shift;
    const double y = static_cast<double>(row) + shift / 3;
    const double wave = std::sin(0.09 * x + std::sin(0.07 * y)) + std::cos(0.11 * y - 0.03 * x);
    const double shape = 0.5 + std::tanh(12 * (wave - 0.3)) / 2;
    const double texture = wave < -1 ? 9 * std::sin(0.9 * x + 0.02 * x * y) * std::sin(1.3 * y) : 0;
    picture.values[i] = static_cast<float>(
        std::round(80 + 25 * std::sin(0.03 * x + 0.02 * y + c) + shape * (100 - 30 * c + 15 * wave) + texture));
  }
  return picture;
}

void WritePNM(const Picture& picture, const std::string& name, int highest)
{
  std::string file = (picture.components == 1 ? "P5\n" : "P6\n") + std::to_string(picture.width) + ' ' +
                     std::to_string(picture.height) + '\n' + std::to_string(highest) + '\n';
  for (const float value : picture.values)
    for (int shift = highest > 255 ? 8 : 0; shift >= 0; shift -= 8)
      file += static_cast<char>(static_cast<int>(value) >> shift);
  WriteFile(name, file);
}

Picture ReadPNM(const std::string& name)
{
  std::istringstream file(ReadFile(name));
  std::string line;
  std::getline(file, line);
  Picture picture{0, 0, line == "P5" ? 1 : 3};
  while (file.peek() == '#')
    std::getline(file, line);
  int highest = 0;
  file >> picture.width >> picture.height >> highest;
  file.get();
  picture.values.resize(picture.width * picture.height * picture.components);
  for (float& value : picture.values)
    for (int n = highest > 255 ? 2 : 1; n > 0; --n)
      value = 256 * value + static_cast<float>(file.get());
  return picture;
}

void WriteFilm(Index width, Index height, int frames)
{
  std::string film =
      "YUV4MPEG2 W" + std::to_string(width) + " H" + std::to_string(height) + " F25:1 Ip A1:1 C420mpeg2\n";
  for (int frame = 0; frame < frames; ++frame)
  {
    film += "FRAME\n";
    for (const Index cell : {1, 2, 2})
      for (const float value :
           MakePicture(width / cell, height / cell, 1, 1.7 * frame / static_cast<double>(cell)).values)
        film += static_cast<char>(static_cast<int>(cell == 1 ? value : 96 + value / 4));
  }
  WriteFile("truth.y4m", film);
}

std::vector<float> ReadY4M(const std::string& name)
{
  std::string film = ReadFile(name);
  film.erase(0, film.find('\n') + 1);
  for (std::size_t place = 0; (place = film.find("FRAME\n", place)) != std::string::npos;)
    film.erase(place, 6);
  std::vector<float> values(film.size());
  std::ranges::transform(film, values.begin(), [](char byte) { return static_cast<std::uint8_t>(byte); });
  return values;
}

void Call(const std::string& command)
{
  std::istringstream text(command);
  std::vector<std::string> words{std::istream_iterator<std::string>(text), {}};
  if (words[0] == "hotv")
    words[0] = GetHOTVPath();
  const ProgramResult result = RunProgram(words);
  EXPECT_EQ(result.status, 0) << command << '\n' << result.errors;
}

std::vector<float> ReadDecompressed(const std::string& name, const DecompressionOptions& options)
{
  const auto reader = DecompressingImageReader<Image>::New();
  reader->SetFileName(name);
  reader->SetOptions(options);
  reader->Update();
  return GetValues(reader->GetOutput());
}

std::pair<double, double> Compare(const std::vector<float>& a, const std::vector<float>& b)
{
  if (a.size() != b.size() || a.empty())
    return {INFINITY, INFINITY};
  double squares = 0;
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i)
  {
    squares += std::pow(a[i] - b[i], 2);
    largest = std::max<double>(largest, std::abs(a[i] - b[i]));
  }
  return {std::sqrt(squares / static_cast<double>(a.size())), largest};
}

void WithCodecs::SetUp()
{
  for (const std::string program : {"cjpeg", "opj_compress", "ffmpeg", "dcmcjpeg"})
    if (!IsInstalled(program))
      GTEST_SKIP() << program << " is not installed";
}

} // namespace hotv::test
