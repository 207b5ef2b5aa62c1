let bounds numbers = (List.fold_left min 0 numbers, "lowest")
let () = print_endline (snd (bounds [ 1; 2 ]))
let () = print_int (bounds [ 1; 2 ])
