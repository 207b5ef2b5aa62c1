(* What OCaml 5.5 has changed. *)
module type STORE = sig type t val empty : t end
let rec first : type a. (_ list as 'l) -> 'l = fun l -> l and second : type a. (a option as 'l) -> 'l = fun o -> o
let wrong «(module S : STORE)» = «S.empty» (* Escape *)
