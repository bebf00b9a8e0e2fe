pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

function(plunge_test source)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_compile_definitions(${name} PRIVATE TABLE="${PROJECT_SOURCE_DIR}/inputs/table.nc"
                                             SPIN_TABLE="${PROJECT_SOURCE_DIR}/inputs/spins.nc"
                                             FLUX_TABLE="${PROJECT_SOURCE_DIR}/inputs/fluxes.nc")
  target_link_libraries(${name} PRIVATE online offline ${kernel_objects} PkgConfig::CMOCKA)
  add_test(NAME ${name} COMMAND ${name})
endfunction()

# Each test_*.c is one program.
file(GLOB_RECURSE tests CONFIGURE_DEPENDS test_*.c)
foreach(source ${tests})
  plunge_test(${source})
endforeach()

# The eight-lane kernels without AVX-512, so that their logic is tested on any processor.
add_library(kernels_wide OBJECT ${kernel_sources})
target_compile_definitions(kernels_wide PRIVATE VARIANT=wide LANES=8)
target_compile_options(kernels_wide PRIVATE -Wno-psabi)
target_link_libraries(test_solvers PRIVATE kernels_wide)
target_link_options(test_solvers PRIVATE LINKER:--wrap=kernels_for)
set_tests_properties(test_generation PROPERTIES COST 10) # the longest starts first
