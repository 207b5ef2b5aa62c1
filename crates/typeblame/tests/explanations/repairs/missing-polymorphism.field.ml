type 'a logger = { around : string -> (unit -> 'a) -> 'a }
let run (l : 'a logger) =
  let n = l.around "n" (fun () -> 1) in
  let s = l.around "s" (fun () -> "x") in
  String.length s + n
