let report (names : string list) = print_int (List.length (List.length names))
