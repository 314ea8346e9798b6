kperc_add_tests(optimize)
