add_library(report_made_up STATIC made_up.c)
target_link_libraries(report_made_up PUBLIC pbf_tests)
add_executable(report_make_folders make_folders.c)
target_link_libraries(report_make_folders PRIVATE report_made_up)

foreach(name findings gnuplot published)
  pbf_add_test(${name})
  target_link_libraries(report_${name}_test PRIVATE report_made_up)
endforeach()

pbf_add_script_test(command)
pbf_add_script_test(browser)
pbf_add_script_test(reproduce)
set_tests_properties(report.browser report.reproduce PROPERTIES LABELS release-only)
