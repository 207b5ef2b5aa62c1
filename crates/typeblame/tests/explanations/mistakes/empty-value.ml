let rec sum = function
  | [] -> []
  | first :: rest -> first + sum rest
