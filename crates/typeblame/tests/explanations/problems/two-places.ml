let pair = (print_int "one", print_string 2)
