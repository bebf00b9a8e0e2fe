add_executable(kernel_benchmark EXCLUDE_FROM_ALL kernel.c)
target_link_libraries(kernel_benchmark PRIVATE online offline ${kernel_objects})
target_link_options(kernel_benchmark PRIVATE LINKER:--wrap=kernels_for)
target_compile_options(kernel_benchmark PRIVATE -ffp-contract=fast)
