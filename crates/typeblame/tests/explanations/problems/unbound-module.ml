let () = Lst.iter print_int [ 1 ]
