let total numbers = List.fold_left (fun sum n i -> sum + n) 0 numbers
