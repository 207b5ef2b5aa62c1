let max list =
  match list with
  | [] -> 0
  | first :: rest -> if first > max rest then first else max rest
