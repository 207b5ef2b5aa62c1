let report name score = Printf.printf "%s scored %d" name (score *. 100.0)
