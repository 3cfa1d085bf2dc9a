pbf_add_test(threads)
set_tests_properties(sanitizers.threads PROPERTIES LABELS threads)

add_executable(planted_faults planted_faults.c)
target_link_libraries(planted_faults PRIVATE OpenMP::OpenMP_C)
if(PBF_SANITIZE)
  pbf_add_script_test(planted)
  set_tests_properties(sanitizers.planted PROPERTIES LABELS threads
                       ENVIRONMENT SANITIZERS=${PBF_SANITIZE})
endif()
