kperc_add_tests(bench)
