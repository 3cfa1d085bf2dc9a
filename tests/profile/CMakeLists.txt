pbf_add_test(counters)
pbf_add_test(figures)
pbf_add_test(peaks)
set_tests_properties(profile.peaks PROPERTIES LABELS threads)

pbf_add_script_test(command)
add_library(profile_solvers MODULE solvers.c)
target_link_libraries(profile_solvers PRIVATE pbf_solvers)
add_library(mock_perf_event MODULE mock_perf_event.c)
target_compile_options(mock_perf_event PRIVATE -fno-sanitize=all)
target_link_libraries(mock_perf_event PRIVATE ${CMAKE_DL_LIBS})
set_target_properties(profile_solvers mock_perf_event PROPERTIES PREFIX "")

if(TARGET pbf_opencl_kernels)
  pbf_add_script_test(opencl)
  set_tests_properties(profile.opencl PROPERTIES
    LABELS release-only ENVIRONMENT POCL_CACHE_DIR=${PROJECT_BINARY_DIR}/tests/gpu/pocl-cache)
endif()
