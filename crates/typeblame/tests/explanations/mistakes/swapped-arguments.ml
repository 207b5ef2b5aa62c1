let doubled = List.map [ 1; 2; 3 ] (fun n -> n * 2)
