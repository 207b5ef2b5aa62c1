let total = List.lenght [ 1; 2; 3 ]
