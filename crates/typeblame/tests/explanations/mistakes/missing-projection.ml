let bounds numbers = (List.fold_left min 0 numbers, "lowest")
let () = print_int (bounds [ 1; 2 ])
