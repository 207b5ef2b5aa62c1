module type ORDER = sig type t val compare : t -> t -> int end
module Counter : sig type t val zero : t val next : t -> t end = struct type t = int let zero = 0 let next = succ end
module Sorted (O : ORDER) = struct
  module Members = Set.Make (O)
  type t = Sorted of O.t list
  let make l = Sorted (List.sort O.compare l)
end
module Words = Sorted (String)
module Again = Sorted (String)
let applicative : Again.t = Words.make [ "a" ]
let nested : Set.Make(String).t = Words.Members.empty
module Fresh () : sig type t val x : t end = struct type t = int let x = 0 end
module A = Fresh ()
module B = Fresh ()
module type INT_ORDER = ORDER with type t := int
module Ints : INT_ORDER = struct let compare = compare end
module Extended : sig include module type of List val second : 'a list -> 'a end = struct
  include List
  let second l = nth l 1
end
module rec Tree : sig type t = Node of Forest.t val compare : t -> t -> int end = struct
  type t = Node of Forest.t
  let compare (Node a) (Node b) = Forest.compare a b
end
and Forest : (Set.S with type elt = Tree.t) = Set.Make (Tree)
let leaf = Tree.Node (Forest.singleton (Tree.Node Forest.empty))
let sort (type a) (module O : ORDER with type t = a) (l : a list) = List.sort O.compare l
let sorted = sort (module String) [ "b"; "a" ]
let distinct l = let module S = Set.Make (Int) in S.(elements (of_list l))
module Cache (O : ORDER) = struct let seen = ref [] let add (x : O.t) = seen := x :: !seen end
module Word_cache = Cache (String)
module Int_cache = Cache (Int)
let seen = "a" :: !Word_cache.seen, 1 :: !Int_cache.seen
module Twice (F : functor (O : ORDER) -> ORDER) = Set.Make (F (String))
module Same = Twice (functor (O : ORDER) -> O)
let same = Same.singleton "a"
let n = «Counter.zero» «+» 1 (* Mismatch *)
let l = [ «A.x»; «B.x» ] (* Mismatch *)
let w = Words.make «[ 1 ]» (* Mismatch *)
module Bad : ORDER = struct type t = int let compare a b = «a < b» end (* Signature *)
module Narrow : sig val id : «'a -> 'a» end = struct let id x = «x + 0» end (* Signature *)
module Weak : sig val r : «'a list ref» end = struct let r = «ref []» end (* Signature *)
module Applied = Set.Make (struct type t = «int» let compare = «String.compare» end) (* Signature *)
let l = sort «(module String)» «[ 1 ]» (* Mismatch *)
let escaped = let module M = struct type t = T end in «M.T» (* Escape *)
module Lacking : «ORDER» = «struct type t end» (* Missing *)
module Other : «sig type t = int end» = struct «type t = string» end (* Differs *)
module Reordered : «sig type t = A | B end» = struct «type t = B | A» end (* Differs *)

module Curried (O : ORDER) (F : functor (O : ORDER) -> ORDER) = Set.Make (F (O))
module Late = Curried (String) (functor (O : ORDER) -> O)
let late = Late.singleton "a"
let unpacked m = let (module O) = (m : (module ORDER with type t = int)) in O.compare 1 2
module type KEYED = sig module K : ORDER type 'a map = 'a Map.Make(K).t end
module Keyed : KEYED = struct module K = String type 'a map = 'a Map.Make(K).t end
module Copy : module type of Keyed = Keyed
module Use (X : KEYED) = struct end
module Used = Use (Copy)
module Promise : «sig module type S = sig val x : int end end» = struct «module type S = sig val x : bool end» end (* Differs *)

(* A type that loses its name. *)
module type FIRST = sig type t val first : t end
module type SECOND = sig type t val second : t end
module type JOINED = sig include FIRST include SECOND with type t := t end
module type REPLACED = sig include FIRST type t val first : t end
module Firsts : FIRST = struct type t = int let first = 1 end
module Named_twice = struct include Firsts type t = bool end
module Ticking = struct open struct type state = { ticks : int } end let start = { ticks = 0 }.ticks end
module Wrapped_state = struct open struct type state = Idle end type t = state let idle : t = Idle end
module type HIDDEN = sig include FIRST «include SECOND» end (* HiddenType *)
module Sealed_twice = struct include (Firsts : FIRST) «type t = bool» end (* HiddenType *)
module Leaky = struct «open struct type state = { ticks : int } end» let start () = { ticks = 0 } end (* HiddenType *)
module Leaky_inner = struct «open struct module S = struct type t = Idle end end» module Api = struct let idle = S.Idle end end (* HiddenType *)

(* A functor may ask less of its parameter than its signature gives, and not more. *)
module Modest : sig module Make (X : JOINED) : sig end end = struct module Make (X : FIRST) = struct end end
module Greedy : «sig module Make (X : FIRST) : sig end end» = struct module Make (X : JOINED) = struct end end (* ParameterNeedsMore *)
