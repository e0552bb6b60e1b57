# The modules, each after those that it uses. The build and the installed package both read this table.
#
#   USES      modules
#   LINKS     libraries that it cannot do without; see Dependencies.cmake
#   FORMATS   libraries that it can do without; most serve one file format
#   INCLUDES  libraries without compiled code, which a user of the installed package need not have
#   BRINGS    modules that it does not use, but that its released target linked. Other projects still get them.

set(HOTV_ALL_MODULES "")
macro(hotv_declare_module name)
  list(APPEND HOTV_ALL_MODULES ${name})
  cmake_parse_arguments(HOTV_${name} "" "" "USES;LINKS;FORMATS;INCLUDES;BRINGS" ${ARGN})
endmacro()

hotv_declare_module(Core LINKS Threads Highway FORMATS OpenMP)
hotv_declare_module(Solvers USES Core LINKS Highway)
hotv_declare_module(Regularizers USES Solvers LINKS Highway INCLUDES Eigen)
hotv_declare_module(Planning USES Regularizers)
hotv_declare_module(Pipeline USES Planning LINKS ITK INCLUDES Eigen JSON ITKInterpolation)
hotv_declare_module(IO USES Pipeline LINKS ZLIB ITKFormats INCLUDES Eigen JSON
  FORMATS DCMTK OpenJPEG NIfTI ISAL TIFF PugiXML HDF5 ISMRMRD BRINGS Comparison)
hotv_declare_module(Comparison USES Pipeline)
hotv_declare_module(Baseline USES IO Comparison)
hotv_declare_module(Phantoms USES Pipeline INCLUDES Eigen)
hotv_declare_module(Preview USES Pipeline)
hotv_declare_module(Denoising USES Pipeline LINKS Highway)
hotv_declare_module(Deconvolution USES Pipeline BRINGS Denoising)
hotv_declare_module(Reconstruction USES Denoising)
hotv_declare_module(Masking USES Pipeline)
hotv_declare_module(DiffusionTensor USES Denoising Masking LINKS Highway INCLUDES Eigen BRINGS IO)
hotv_declare_module(Susceptibility USES Masking LINKS Highway INCLUDES Eigen BRINGS Denoising IO)
hotv_declare_module(MRI USES Pipeline LINKS Highway INCLUDES Eigen BRINGS Denoising IO)
hotv_declare_module(Tomography USES Pipeline LINKS Highway INCLUDES Eigen BRINGS Denoising IO MRI MRPET)
hotv_declare_module(MRPET USES MRI Tomography)
hotv_declare_module(Simulation USES Phantoms MRI Tomography INCLUDES Eigen)
hotv_declare_module(Motion USES Pipeline LINKS Highway BRINGS Denoising)
hotv_declare_module(Manifold USES Denoising INCLUDES Eigen)
hotv_declare_module(Decompression USES IO LINKS Highway FORMATS JPEG DjVuLibre LCMS)

# hotv_complete_modules(result Name...) gives those modules and all that they use, in the order of the table.
function(hotv_complete_modules result)
  set(wanted ${ARGN})
  set(complete "")
  set(backwards ${HOTV_ALL_MODULES})
  list(REVERSE backwards)
  foreach(module IN LISTS backwards)
    if(module IN_LIST wanted)
      list(PREPEND complete ${module})
      list(APPEND wanted ${HOTV_${module}_USES})
    endif()
  endforeach()
  set(${result} ${complete} PARENT_SCOPE)
endfunction()
