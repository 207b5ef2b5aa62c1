let () = print_int (max (succ 1 5))
