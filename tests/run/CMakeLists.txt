kperc_add_tests(run)
