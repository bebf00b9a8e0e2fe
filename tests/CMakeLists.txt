pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

function(plunge_test source)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_compile_definitions(${name} PRIVATE TABLE="${PROJECT_SOURCE_DIR}/inputs/table.nc")
  target_link_libraries(${name} PRIVATE online offline ${kernel_objects} PkgConfig::CMOCKA ${ARGN})
  add_test(NAME ${name} COMMAND ${name})
endfunction()

plunge_test(core/physics/test_background.c)
plunge_test(core/physics/test_evolution.c)
plunge_test(core/framework/test_fuzz.c)
plunge_test(core/numerics/test_methods.c)
plunge_test(core/numerics/test_tools.c)
plunge_test(core/physics/test_forced_orbit.c)
plunge_test(core/waveform/test_generation.c)

# The eight-lane kernels without AVX-512, so that their logic is tested on any processor.
add_library(kernels_wide OBJECT ${kernel_sources})
target_compile_definitions(kernels_wide PRIVATE VARIANT=wide LANES=8)
target_compile_options(kernels_wide PRIVATE -Wno-psabi)
plunge_test(core/physics/test_solvers.c kernels_wide)
target_link_options(test_solvers PRIVATE LINKER:--wrap=kernels_for)
set_tests_properties(test_generation PROPERTIES COST 10) # the longest starts first
