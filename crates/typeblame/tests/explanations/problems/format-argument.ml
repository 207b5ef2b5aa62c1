let () = Printf.printf "%d of %s\n" "one" "two"
