let index : (string * (int * float) list, (string * bool) array) Hashtbl.t list = []
let lookup (_ : (string * (int * int) list, (string * bool) array) Hashtbl.t list) = ()
let () = lookup index
