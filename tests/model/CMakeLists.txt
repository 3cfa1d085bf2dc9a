pbf_add_test(check)
pbf_add_test(physics)
set_tests_properties(model.physics PROPERTIES LABELS release-only)
