cmake_minimum_required(VERSION 3.22)
project(ifsfit_extensions LANGUAGES CXX)

find_package(ifsfit REQUIRED)
add_executable(extended extended.cpp)
target_link_libraries(extended PRIVATE ifsfit::ifsfit)
