let rec sum = function
  | [] -> []
  | first :: rest -> first + sum rest
let () = print_int (sum [ 1; 2 ])
