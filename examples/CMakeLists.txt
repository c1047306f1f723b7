cmake_minimum_required(VERSION 3.22)
project(ifsfit_example LANGUAGES CXX)

find_package(ifsfit REQUIRED)
foreach(example own_method own_program)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE ifsfit::ifsfit)
endforeach()
