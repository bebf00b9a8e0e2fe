cmake_minimum_required(VERSION 3.18)
project(electromagnetic C)

find_package(plunge 1.2 REQUIRED)
add_library(electromagnetic MODULE electromagnetic.c)
target_link_libraries(electromagnetic PRIVATE plunge::plunge m)
