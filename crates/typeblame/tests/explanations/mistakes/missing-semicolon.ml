let () =
  print_string "Hello"
  print_newline ()
