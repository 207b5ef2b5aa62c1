let sum numbers =
  let total = 0 in
  List.iter (fun n -> total := !total + n) numbers;
  !total
