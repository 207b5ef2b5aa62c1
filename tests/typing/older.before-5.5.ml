(* What OCaml 5.5 has changed. *)
module type STORE = sig type t val empty : t end
let wrong «(module S : STORE)» = «S.empty» (* Escape *)
