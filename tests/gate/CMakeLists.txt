pbf_add_script_test(gate)
