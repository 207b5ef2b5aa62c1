let count = List.length [ 1; 2; 3 ]
let () = print_endline ("items: " ^ count)
