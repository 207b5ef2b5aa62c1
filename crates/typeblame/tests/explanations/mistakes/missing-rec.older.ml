let sum a b = a + b

let sum list =
  match list with
  | [] -> 0
  | first :: rest -> first + sum rest
