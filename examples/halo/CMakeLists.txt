cmake_minimum_required(VERSION 3.18)
project(halo C)

find_package(plunge 1.2 REQUIRED)
add_library(halo MODULE halo.c)
target_link_libraries(halo PRIVATE plunge::plunge m)
