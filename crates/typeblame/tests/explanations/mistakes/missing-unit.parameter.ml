let greet = print_endline "Hello"
let () = greet ()
