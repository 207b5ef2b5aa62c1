(* A function's later parameters may depend on a module that it takes. *)
module type SHOW = sig type t val show : t -> string end
module Number = struct type t = int let show = string_of_int end
module Text = struct type t = string let show s = s end
let show (module S : SHOW) (x : S.t) = S.show x
let shown = show (module Number) 1 ^ show (module Text) "a"
let partial = List.map (show (module Number)) [ 1; 2 ]
let all : (module S : SHOW) -> S.t list -> string list = fun (module S) l -> List.map (show (module S)) l
let twice (f : (module S : SHOW) -> S.t -> string) = f (module Number) 1 ^ f (module Text) "a"
let passed = twice show
let wrong = «show» «(module Number)» «"one"» (* Mismatch *)
let wrong = «all» «(module Text)» «[ 1 ]» (* Mismatch *)
let wrong : «(module S : SHOW) -> S.t -> int» = «show» (* Mismatch *)
let wrong (module S : SHOW) (x : «S.t») = «x» «+» 1 (* Mismatch *)
let packed (m : (module SHOW)) = «show m» (* DependentArgument *)

module type MONAD = sig type 'a t val return : 'a -> 'a t end
module Maybe = struct type 'a t = 'a option let return x = Some x end
let pure (module M : MONAD) x : _ M.t = M.return x
let some : int option = pure (module Maybe) 1
let wrong : «int list» = «pure (module Maybe) 1» (* Mismatch *)

let single (module O : Set.OrderedType) (x : O.t) : Set.Make(O).t = let module S = Set.Make (O) in S.singleton x
module Words = Set.Make (String)
let one = Words.cardinal (single (module String) "a")
let wrong = «Words.cardinal (single (module Int) 1)» (* Mismatch *)

module Has : sig val show : (module S : SHOW) -> S.t -> string end = struct let show = show end
module Lacks : sig val show : «(module S : SHOW) -> int -> string» end = struct let show = «show» end (* Signature *)
