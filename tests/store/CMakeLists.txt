kperc_add_tests(store)
