pbf_add_layer(tests)
target_link_libraries(pbf_tests PUBLIC pbf_bench PkgConfig::cmocka)
target_compile_definitions(pbf_tests PUBLIC TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")

# pbf_add_test(NAME [SOURCES...]) makes the cmocka test FOLDER.NAME from NAME_test.c.
function(pbf_add_test name)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME folder)
  add_executable(${folder}_${name}_test ${name}_test.c ${ARGN})
  target_link_libraries(${folder}_${name}_test PRIVATE pbf_tests)
  add_test(NAME ${folder}.${name} COMMAND ${folder}_${name}_test)
  set_tests_properties(${folder}.${name} PROPERTIES TIMEOUT 600 SKIP_RETURN_CODE 77)
endfunction()

# pbf_add_script_test(NAME) makes the test FOLDER.NAME from NAME_test.sh; see support/cli.sh.
function(pbf_add_script_test name)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME folder)
  add_test(NAME ${folder}.${name}
           COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.sh ${PROJECT_BINARY_DIR})
  set_tests_properties(${folder}.${name} PROPERTIES TIMEOUT 600 SKIP_RETURN_CODE 77)
endfunction()

# One folder per subject.
file(GLOB subjects CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(subject IN LISTS subjects)
  cmake_path(GET subject PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
