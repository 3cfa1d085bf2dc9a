pbf_add_test(agreement)
