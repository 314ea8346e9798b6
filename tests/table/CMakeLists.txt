kperc_add_tests(table)
