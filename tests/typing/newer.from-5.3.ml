(* What OCaml 5.2 and 5.3 have changed. *)
type (_, _) same = Same : ('a, 'a) same
let endless () : int = while true do () done
let nested : type a. (a, int -> int) same -> a = fun Same -> fun n -> n + 1
let by_equation : type a. (a, int -> int) same -> a = «fun Same n -> n + 1» (* ParameterNeedsEquation *)
module Of_parameter (N : sig end) = struct module type S = sig module M = «N» end end (* CannotBeAliased *)
