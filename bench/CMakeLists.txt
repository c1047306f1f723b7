find_package(benchmark REQUIRED)

# One program for each file: bench/drawing.cpp becomes build/bench/drawing.
file(GLOB benchmark_sources CONFIGURE_DEPENDS *.cpp)
foreach(source ${benchmark_sources})
  get_filename_component(name "${source}" NAME_WE)
  add_executable(bench_${name} "${source}")
  set_target_properties(bench_${name} PROPERTIES OUTPUT_NAME ${name})
  target_compile_definitions(bench_${name} PRIVATE "IFSFIT_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\"")
  target_link_libraries(bench_${name} PRIVATE ifsfit_internals benchmark::benchmark_main)
endforeach()

# pagmo brings Boost and TBB, so the comparison with it is built only on request.
option(IFSFIT_BENCH_PAGMO "Run pagmo's CMA-ES beside ours in bench/baselines" OFF)
if(IFSFIT_BENCH_PAGMO)
  find_package(pagmo REQUIRED)
  target_compile_definitions(bench_baselines PRIVATE IFSFIT_HAS_PAGMO)
  target_link_libraries(bench_baselines PRIVATE Pagmo::pagmo)
endif()
