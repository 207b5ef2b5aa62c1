module Seen = Set.Make (String)
let s = Seen.add 3 (Seen.singleton 1)
let () = Seen.iter print_int s
