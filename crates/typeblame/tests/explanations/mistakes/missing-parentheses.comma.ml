let apply (f, value) = f value + 1
let three = apply (fun n -> n * 2, 1)
