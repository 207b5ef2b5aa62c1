let rec flatten = function
  | [] -> [ 0 ]
  | (first : int list) :: rest -> first :: flatten rest
