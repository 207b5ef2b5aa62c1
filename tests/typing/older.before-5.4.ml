(* What OCaml 5.4 has changed. *)
let rec first : type a. (_ list as 'l) -> 'l = fun l -> l and second : type a. (a option as 'l) -> 'l = fun o -> o
