let show (names : string list) = List.iter print_endline (List.hd names)
