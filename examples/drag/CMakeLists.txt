cmake_minimum_required(VERSION 3.18)
project(drag C)

find_package(plunge 1.2 REQUIRED)
add_library(drag MODULE drag.c)
target_link_libraries(drag PRIVATE plunge::plunge m)
