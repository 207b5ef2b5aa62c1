let total (numbers : int list) = List.fold_left ( + ) 0 (List.length numbers)
