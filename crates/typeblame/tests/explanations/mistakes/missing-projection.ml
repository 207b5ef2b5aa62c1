let show pair = print_string (snd pair); print_int pair
