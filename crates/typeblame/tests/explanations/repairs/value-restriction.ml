let wrap_all = List.map (fun value -> Some value)
let numbers = wrap_all [ 1; 2 ]
let words = wrap_all [ "a" ]
