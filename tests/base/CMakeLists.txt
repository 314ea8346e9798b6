kperc_add_tests(base)
