# libplunge, which holds everything, and the command.
find_package(OpenMP REQUIRED)
find_package(GSL REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(INIH REQUIRED IMPORTED_TARGET inih)

# SUNDIALS' own CMake package, as Debian builds it, would pull in MPI, PETSc and hypre.
find_path(SUNDIALS_INCLUDE_DIR arkode/arkode_arkstep.h REQUIRED)
find_path(KLU_INCLUDE_DIR klu.h PATH_SUFFIXES suitesparse REQUIRED)
foreach(name sundials_arkode sundials_ida sundials_sunlinsolklu klu)
  find_library(${name}_LIBRARY ${name} REQUIRED)
  list(APPEND solver_libraries ${${name}_LIBRARY})
endforeach()

# The compiler reads the header, whose comments look just like its settings.
include(CheckCSourceCompiles)
function(sundials_has condition answer)
  set(CMAKE_REQUIRED_INCLUDES ${SUNDIALS_INCLUDE_DIR})
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  check_c_source_compiles("#include <sundials/sundials_config.h>
#if !(${condition})
#error
#endif
int main(void) { return 0; }" ${answer})
endfunction()
sundials_has("SUNDIALS_VERSION_MAJOR * 100 + SUNDIALS_VERSION_MINOR >= 603" SUNDIALS_IS_RECENT)
if(NOT SUNDIALS_IS_RECENT)
  unset(SUNDIALS_IS_RECENT CACHE)
  message(FATAL_ERROR "The SUNDIALS in ${SUNDIALS_INCLUDE_DIR} is too old: plunge needs the ESDIRK "
                      "tables of version 6.3 or later.")
endif()
if(EXISTS ${SUNDIALS_INCLUDE_DIR}/sundials/sundials_core.h)
  find_library(sundials_core_LIBRARY sundials_core REQUIRED) # from version 7 on
  list(APPEND solver_libraries ${sundials_core_LIBRARY})
  # If it was built with MPI, every header includes mpi.h, and SUN_COMM_NULL is MPI's.
  sundials_has(SUNDIALS_MPI_ENABLED SUNDIALS_NEEDS_MPI)
  if(SUNDIALS_NEEDS_MPI)
    find_package(MPI REQUIRED COMPONENTS C)
    list(APPEND solver_libraries MPI::MPI_C)
  endif()
endif()
if(PLUNGE_MPI)
  find_package(MPI COMPONENTS C)
endif()

# All that the waveform library leaves out. The kernels are compiled once for each instruction set.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS core/*.c modules/*.c)
set(kernel_sources ${sources})
list(FILTER kernel_sources INCLUDE REGEX "/kernels?/[^/]*$")
get_target_property(online_sources online SOURCES)
list(REMOVE_ITEM sources ${online_sources} ${kernel_sources})
add_library(offline OBJECT ${sources})
target_include_directories(offline SYSTEM PUBLIC ${SUNDIALS_INCLUDE_DIR} ${KLU_INCLUDE_DIR})
target_link_libraries(offline PUBLIC ${solver_libraries} GSL::gsl PkgConfig::INIH OpenMP::OpenMP_C)

# NetCDF cannot safely read what h5py, pandas and Astropy write, so HDF5 itself reads those files.
# Two copies of HDF5 would clash, so it must be the one that lies beside NetCDF.
pkg_check_modules(HDF5 IMPORTED_TARGET hdf5>=1.10)
if(HDF5_FOUND)
  list(GET HDF5_LINK_LIBRARIES 0 hdf5_library)
  get_filename_component(hdf5_library ${hdf5_library} REALPATH)
  get_filename_component(hdf5_folder ${hdf5_library} DIRECTORY)
  get_filename_component(netcdf_folder ${netcdf_folder} REALPATH)
endif()
if(HDF5_FOUND AND hdf5_folder STREQUAL netcdf_folder)
  target_link_libraries(offline PUBLIC PkgConfig::HDF5)
  target_compile_definitions(offline PRIVATE PLUNGE_HAS_HDF5)
endif()

function(plunge_kernels variant lanes)
  add_library(kernels_${variant} OBJECT ${kernel_sources})
  target_compile_definitions(kernels_${variant} PRIVATE VARIANT=${variant} LANES=${lanes})
  target_compile_options(kernels_${variant} PRIVATE -ffp-contract=fast ${ARGN})
  set(kernel_objects ${kernel_objects} kernels_${variant} PARENT_SCOPE)
endfunction()
plunge_kernels(portable 2)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  plunge_kernels(avx2 4 -mavx2 -mfma)
  plunge_kernels(avx512 8 -mavx512f -mfma)
endif()
plunge_shared_library(plunge online offline ${kernel_objects})

plunge_sources(sources tools/cli)
add_executable(command ${sources})
target_link_libraries(command PRIVATE plunge m)
file(RELATIVE_PATH library_from_command ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(command PROPERTIES OUTPUT_NAME plunge INSTALL_RPATH_USE_LINK_PATH ON
                                         INSTALL_RPATH "$ORIGIN/${library_from_command}")
if(MPI_C_FOUND)
  target_link_libraries(command PRIVATE MPI::MPI_C)
  target_compile_definitions(command PRIVATE PLUNGE_HAS_MPI)
endif()
