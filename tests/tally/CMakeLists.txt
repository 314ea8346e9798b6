kperc_add_tests(tally)
