let () = print_string (String.trim read_line)
