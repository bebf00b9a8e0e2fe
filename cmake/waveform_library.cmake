# libplunge_waveform: waveforms from stored results.
#
# The rule: it links nothing but the C library, and NetCDF in the build that reads files. That keeps
# the Python wheel small and free of the GPL. Only the folders listed below go in, and the link fails
# if one of them calls anything else. tests/core/waveform/test_library.py checks the result.
set(waveform_folders
    core/common
    core/numerics/interpolation
    core/framework/store
    core/physics/curves
    core/physics/forced_orbit
    core/physics/hole # with the QNMs
    core/waveform/dressing
    core/waveform/engine
    core/waveform/models
    core/waveform/models/*) # one folder for each model
set(netcdf_folders core/framework/files)

function(plunge_shared_library name)
  add_library(${name} SHARED)
  target_link_libraries(${name} PRIVATE ${ARGN})
  target_include_directories(${name} INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  set_target_properties(${name} PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 1
                                           INSTALL_RPATH_USE_LINK_PATH ON)
endfunction()

# The sources of whole folders.
function(plunge_sources variable)
  list(TRANSFORM ARGN APPEND /*.c)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

plunge_sources(sources ${waveform_folders})
set(model_loader ${PROJECT_SOURCE_DIR}/core/waveform/engine/model_load.c)
list(REMOVE_ITEM sources ${model_loader})
add_library(online OBJECT ${sources})
target_link_libraries(online PUBLIC m)
# These let a loop marked `omp simd` vectorise. They change no result, and need no OpenMP library.
target_compile_options(online PRIVATE -fopenmp-simd -fno-trapping-math)
target_compile_definitions(online PRIVATE PLUNGE_VERSION="${PROJECT_VERSION}")
plunge_shared_library(plunge_waveform online)
# Apple's linker does this by default, and Clang leaves the sanitizers' symbols to the program.
if(NOT APPLE AND NOT PLUNGE_SANITIZE)
  target_link_options(plunge_waveform PRIVATE LINKER:--no-undefined)
endif()
if(NOT PLUNGE_NETCDF)
  return()
endif()

find_package(Threads REQUIRED)
find_path(NETCDF_INCLUDE_DIR netcdf.h)
find_library(NETCDF_LIBRARY netcdf)
if(NOT NETCDF_INCLUDE_DIR OR NOT NETCDF_LIBRARY)
  message(FATAL_ERROR "NetCDF-4 was not found. Install it (Debian: libnetcdf-dev; conda: libnetcdf), "
                      "or add its prefix to CMAKE_PREFIX_PATH.")
endif()
include_directories(SYSTEM ${NETCDF_INCLUDE_DIR})
# A prefix such as conda's may hold GNU's iconv.h beside netcdf.h, which then hides the C library's.
get_filename_component(netcdf_folder ${NETCDF_LIBRARY} DIRECTORY)
find_library(ICONV_LIBRARY iconv PATHS ${netcdf_folder} NO_DEFAULT_PATH)
if(ICONV_LIBRARY)
  target_link_libraries(online PUBLIC ${ICONV_LIBRARY})
endif()
plunge_sources(sources ${netcdf_folders})
target_sources(online PRIVATE ${sources} ${model_loader})
target_link_libraries(online PUBLIC ${NETCDF_LIBRARY} Threads::Threads ${CMAKE_DL_LIBS})
file(RELATIVE_PATH data_from_library ${CMAKE_INSTALL_FULL_LIBDIR}
     ${CMAKE_INSTALL_FULL_DATADIR}/plunge)
target_compile_definitions(online PRIVATE PLUNGE_DATA_FROM_LIBRARY="${data_from_library}")

# In the build tree the table's files lie beside the library.
foreach(name table.nc spins.nc gravity.nc fluxes.nc plunge_factors.nc)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/inputs/${name} ${PROJECT_BINARY_DIR}/${name} SYMBOLIC)
endforeach()
