kperc_add_tests(plot)
