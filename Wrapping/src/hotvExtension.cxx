// hotv._core: runs a subcommand of the program on images that Python holds. hotv/_core.pyi describes it.

#include "detail/hotvCheckpoint.h"
#include "detail/hotvGridFrame.h"
#include "detail/hotvMemoryFiles.h"
#include "detail/hotvStopwatch.h"
#include "hotvError.h"
#include "hotvSubcommands.h"
#include "hotvVersion.h"

#include <itkMacro.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <iostream>

namespace hotv
{
namespace
{

namespace py = pybind11;
using detail::ImageHeader;
using detail::MemoryFiles;
using detail::PixelKind;
using detail::Vector4;

using Inputs = std::map<std::string, std::pair<ImageHeader, py::function>>;
using Arrays = std::map<std::string, std::tuple<py::buffer, std::vector<std::int64_t>, bool>>;
using Texts = std::map<std::string, std::string>;

/** An image's values, which NumPy views without a copy. */
struct Values
{
  std::vector<float> values;
};

const float* GetFloats(const py::buffer_info& buffer, std::size_t count)
{
  // An array that has been pickled spells its byte order out.
  if (!buffer.format.ends_with('f') || buffer.itemsize != sizeof(float) || buffer.ndim != 1 ||
      static_cast<std::size_t>(buffer.size) != count || (count > 1 && buffer.strides[0] != sizeof(float)))
    throw py::value_error("expected " + std::to_string(count) + " consecutive float32 values");
  return static_cast<const float*>(buffer.ptr);
}

ImageHeader MakeHeader(const detail::Index4& size, const Vector4& spacing, const Vector4& origin,
                       const std::array<Vector4, 4>& axes, unsigned components, PixelKind kind,
                       const std::optional<ImageHeader>& earlier)
{
  ImageHeader header = earlier.value_or(ImageHeader());
  const detail::Geometry geometry{size, spacing, origin, axes};
  if (!earlier || !geometry.Matches(header.geometry))
  {
    header.geometry = geometry;
    header.tensorFrame = detail::GetGridFrame(geometry); // as in NIfTI
  }
  header.pixel = {detail::ComponentType::Float32, kind, components};
  if (!header.provenance) // which carries the kind of pixel through a pipeline
    header.provenance = detail::MakeProvenance({}, header);
  return header;
}

app::Subcommand Find(const std::string& name)
{
  for (const app::Subcommand& subcommand : app::GetSubcommands())
    if (name == subcommand.name)
      return subcommand;
  throw app::UsageError('"' + name + "\" is not a subcommand");
}

void Run(const std::string& name, const std::vector<std::string>& words, std::vector<std::string>& warnings)
{
  // Taking the interpreter's lock may mean waiting for another thread, so it is done only now and then.
  detail::Stopwatch sinceCheck;
  const detail::Checkpoint checkpoint(
      [&]
      {
        if (sinceCheck.GetSeconds() < 0.1)
          return;
        const py::gil_scoped_acquire locked;
        if (PyErr_CheckSignals() != 0)
          throw py::error_already_set();
        sinceCheck = {};
      });
  const py::gil_scoped_release unlocked;
  try
  {
    app::Call(Find(name), words, warnings);
    std::cout.flush();
  }
  catch (const itk::MemoryAllocationError&)
  {
    throw std::bad_alloc();
  }
  catch (const itk::ExceptionObject& error)
  {
    throw Error(error.GetDescription());
  }
}

py::tuple Call(const std::string& name, const std::vector<std::string>& words, const Inputs& inputs,
               const Arrays& arrays, const Texts& texts)
{
  MemoryFiles memory;
  memory.texts = texts;
  for (const auto& [key, input] : inputs)
    memory.inputs[key] = {input.first, [&given = input](std::int64_t first, std::int64_t count, detail::Values target)
                          {
                            const std::size_t length = given.first.GetValuesPerSlice() * count;
                            const py::gil_scoped_acquire locked;
                            const py::buffer_info slices = py::buffer(given.second(first, count)).request();
                            detail::ConvertValues({GetFloats(slices, length)}, target, length);
                          }};
  std::vector<py::buffer_info> held;
  held.reserve(arrays.size());
  for (const auto& [key, array] : arrays)
  {
    const auto& [buffer, shape, isComplex] = array;
    std::size_t count = isComplex ? 2 : 1;
    for (const std::int64_t length : shape)
      count *= length;
    memory.arrays[key] = {shape, isComplex, GetFloats(held.emplace_back(buffer.request()), count)};
  }

  std::vector<std::string> warnings;
  Run(name, words, warnings);

  py::dict outputs;
  for (auto& [key, output] : memory.outputs)
    if (output.isComplete)
      outputs[py::str(key)] = py::make_tuple(output.header, Values{std::move(output.values)});
  py::list remarks;
  for (const std::string& warning : warnings)
    remarks.append(py::bytes(warning));
  return py::make_tuple(outputs, memory.texts, remarks);
}

/** A file's name, and so a message, need not be UTF-8. */
void Raise(const char* type, const std::exception& error)
{
  const py::object exception = py::module_::import("hotv._errors").attr("translate")(type, py::bytes(error.what()));
  PyErr_SetObject(py::type::of(exception).ptr(), exception.ptr());
}

void Translate(std::exception_ptr pointer) // NOLINT(performance-unnecessary-value-param): pybind11's signature
{
  try
  {
    if (pointer)
      std::rethrow_exception(pointer);
  }
  catch (const app::UsageError& error)
  {
    Raise("usage", error);
  }
  catch (const Error& error)
  {
    Raise("input", error);
  }
}

py::dict Describe()
{
  py::dict all;
  for (const app::Subcommand& subcommand : app::GetSubcommands())
  {
    const app::Manual manual = app::GetManual(subcommand);
    py::list arguments;
    for (const app::Manual::Entry& argument : manual.arguments)
      arguments.append(argument.names[0]);
    py::list options;
    for (const app::Manual::Entry& option : manual.options)
      options.append(option.names);
    all[subcommand.name] = py::make_tuple(arguments, options);
  }
  return all;
}

} // namespace

PYBIND11_MODULE(_core, module)
{
  py::enum_<PixelKind>(module, "Kind", py::module_local())
      .value("SCALAR", PixelKind::Scalar)
      .value("COLOR", PixelKind::Color)
      .value("VECTOR", PixelKind::Vector)
      .value("COMPLEX", PixelKind::Complex)
      .value("TENSOR", PixelKind::Tensor);
  py::class_<ImageHeader>(module, "Header")
      .def(py::init(&MakeHeader))
      .def_property_readonly("size", [](const ImageHeader& header) { return header.geometry.size; })
      .def_property_readonly("spacing", [](const ImageHeader& header) { return header.geometry.spacing; })
      .def_property_readonly("origin", [](const ImageHeader& header) { return header.geometry.origin; })
      .def_property_readonly("axes", [](const ImageHeader& header) { return header.geometry.axes; })
      .def_property_readonly("components", [](const ImageHeader& header) { return header.pixel.components; })
      .def_property_readonly("kind", [](const ImageHeader& header) { return header.pixel.kind; });
  py::class_<Values>(module, "Values", py::buffer_protocol())
      .def_buffer([](Values& own) { return py::buffer_info(own.values.data(), std::ssize(own.values)); });
  py::register_local_exception_translator(Translate);
  module.def("call", &Call);
  module.def("describe", &Describe);
  module.attr("version") = std::string(GetVersion());
}

} // namespace hotv
