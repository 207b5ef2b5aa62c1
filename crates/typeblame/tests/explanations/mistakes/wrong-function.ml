let () = print_string (List.length [ 1; 2 ])
