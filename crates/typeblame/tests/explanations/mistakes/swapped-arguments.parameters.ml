let total (words : string list) = List.fold_left (fun word sum -> sum + String.length word) 0 words
