cmake_minimum_required(VERSION 3.18)
project(massive C)

find_package(plunge 1.1 REQUIRED)
add_library(massive MODULE massive.c)
target_link_libraries(massive PRIVATE plunge::plunge m)
