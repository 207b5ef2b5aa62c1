let () = Printf.printf "%y" 1
