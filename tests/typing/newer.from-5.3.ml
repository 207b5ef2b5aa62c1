(* What OCaml 5.2 and 5.3 have changed. *)
type (_, _) same = Same : ('a, 'a) same
let endless () : int = while true do () done
let nested : type a. (a, int -> int) same -> a = fun Same -> fun n -> n + 1
let by_equation : type a. (a, int -> int) same -> a = «fun Same n -> n + 1» (* ParameterNeedsEquation *)
module Of_parameter (N : sig end) = struct module type S = sig module M = «N» end end (* CannotBeAliased *)
let options = Printf.sprintf "%-5s %05d %+.2f %#x %5.3d %*d % d %0c"
let cut = «Printf.sprintf» «"%.2s"» (* UnsuitedFormatOption *)
let unpadded = «Printf.sprintf» «"%-d"» (* UnsuitedFormatOption *)

(* A use of a parameter gets a copy of what its type has become under the equation. *)
type _ literal = Number : int -> int literal | Truth : bool -> bool literal
let at_both (type a) (x : a literal) f (y : a) : unit = match x with Number n -> f n; f y | Truth _ -> ()
let larger (type a) (x : a literal) (y : a) z : int = match x with Number _ -> if y > z then y else z | Truth _ -> 0
let either (type a) («x» : «a literal») («y» : «a») «z» : «int» = «match x with Number _ -> if true then y else z | Truth _ -> 0» (* Ambiguous *)
module Quantified : sig external same : 'a. 'a -> 'a = "%identity" end = struct external same : 'a -> 'a = "%identity" end
module Unquantified : sig external first : 'a * 'b -> 'a = "%field0" end = struct external first : 'a 'b. 'a * 'b -> 'a = "%field0" end
external counted : 'a. 'a -> (int [@untagged]) -> int = "counted" "counted_native"
