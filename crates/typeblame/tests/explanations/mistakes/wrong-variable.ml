let rec sum = function
  | [] -> 0
  | first :: rest -> first + sum first
