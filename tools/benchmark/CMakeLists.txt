add_executable(kernel_benchmark EXCLUDE_FROM_ALL kernel.c)
target_link_libraries(kernel_benchmark PRIVATE online offline ${kernel_objects})
target_link_options(kernel_benchmark PRIVATE LINKER:--wrap=kernels_for,--wrap=pair_sums_portable
                                             LINKER:--wrap=kerr_kernels_for,--wrap=metric_kernels_for
                                             LINKER:--wrap=pair_sums_avx2,--wrap=pair_sums_avx512)
target_compile_options(kernel_benchmark PRIVATE -ffp-contract=fast)
