let show items =
  let succ = List.length items in
  print_int succ;
  List.map succ [ 1; 2 ]
