let cells f = f ~row:1 ~col:2
let show ~col ~row = print_int (row - col)
let () = cells show
