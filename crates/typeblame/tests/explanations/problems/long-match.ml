let name n =
  match n with
  | 0 -> "zero"
  | 1 -> "one"
  | _ -> "many"

let () = print_char (name 1)
