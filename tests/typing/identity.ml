(* A module is known by its path, and a functor's result by its argument's path. *)
module type NAMED = sig val name : string end
module Key (N : NAMED) : sig type t val fresh : unit -> t val show : t -> string end = struct
  type t = int
  let fresh () = 0
  let show n = N.name ^ string_of_int n
end
module Author = struct let name = "author" end
module Book = struct let name = "book" end
module Author_key = Key (Author)
module Book_key = Key (Book)
module Again = Key (Author)
let same = Again.show (Author_key.fresh ())
let written : Key(Author).t = Author_key.fresh ()
let mixed = «Author_key.show» («Book_key.fresh» ()) (* Mismatch *)
let miswritten : «Key(Book).t» = «Author_key.fresh ()» (* Mismatch *)

module Up = struct type t = int let compare (a : t) b = compare a b end
module Down = struct type t = int let compare (a : t) b = compare b a end
module Rising = Map.Make (Up)
module Falling = Map.Make (Down)
let mixed = «Rising.cardinal» «Falling.empty» (* Mismatch *)
module Nameless_a = Set.Make (struct type t = int let compare = compare end)
module Nameless_b = Set.Make (struct type t = int let compare = compare end)
let mixed = «Nameless_a.is_empty» «Nameless_b.empty» (* Mismatch *)

(* An alias is the module itself. A copy and a sealed module are others. *)
module Writer = Author
module Writer_key = Key (Writer)
let same = Writer_key.show (Author_key.fresh ())
module Make_key = Key
module Through_alias = Make_key (Author)
let same = Through_alias.show (Author_key.fresh ())
module Copy = struct include Author end
module Copy_key = Key (Copy)
let mixed = «Copy_key.show» («Author_key.fresh» ()) (* Mismatch *)
module Sealed : NAMED = Author
module Sealed_key = Key (Sealed)
let mixed = «Sealed_key.show» («Author_key.fresh» ()) (* Mismatch *)
module Shelf = struct module Item = Book end
let same : Key(Shelf.Item).t = Book_key.fresh ()

(* Applications in signatures. *)
module Index : sig val first : Key(Book).t end = struct let first = Book_key.fresh () end
let shown = Book_key.show Index.first
let mixed = «Author_key.show» «Index.first» (* Mismatch *)
module Wrong : sig val first : «Key(Book).t» end = struct let first = «Author_key.fresh ()» end (* Signature *)
module Table (N : NAMED) : sig val first : Key(N).t end = struct module K = Key (N) let first = K.fresh () end
module Books = Table (Book)
let shown = Book_key.show Books.first
let mixed = «Author_key.show» «Books.first» (* Mismatch *)
module type KEYED = sig module N : NAMED val first : Key(N).t end
module Keyed : KEYED with module N = Book = struct module N = Book let first = Book_key.fresh () end
let first : Key(Keyed.N).t = Keyed.first
module Pair (A : NAMED) (B : NAMED) : sig type t val it : t end = struct type t = unit let it = () end
module Wrote = Pair (Author) (Book)
module Half = Pair (Author)
let same : Half(Book).t = Wrote.it
let swapped : «Pair(Book)(Author).t» = «Wrote.it» (* Mismatch *)
module Apply (F : functor (N : NAMED) -> sig type t end) = struct type t = F(Book).t end
let same : Apply(Key).t = Book_key.fresh ()
module Marks (X : sig type key end) = struct type key = X.key end
module Inner (N : NAMED) = struct module Own = struct let name = N.name end include Key (Own) end
module Marked (N : NAMED) = struct include Inner (N) module Mark = Marks (struct type key = t end) end
module Outer (N : NAMED) = struct include Marked (N) let mark (key : t) : Mark.key = key end
module Renamed (N : NAMED) = struct include Inner (N) type key = t let mark (key : t) : key = key end
module Hiding (N : NAMED) = struct include Renamed (N) type t = int end
module Last (N : NAMED) = struct include Hiding (N) let mark (key : key) : Key(Own).t = mark key end
type no_argument = «Key(Up).t» (* Missing *)
module Fresh () = struct type t end
type generative = «Fresh(Book).t» (* GenerativeInPath *)

(* Aliases in signatures. *)
module type WITH_LIST = sig module L = List end
module Has_list : WITH_LIST = struct module L = List end
let length = Has_list.L.length [ 1 ]
module Has_other : «WITH_LIST» = struct «module L = ListLabels» end (* NotTheAliased *)
module Has_copy : «sig module B = Book end» = struct «module B = struct include Book end» end (* NotTheAliased *)
module type WITH_MAKER = sig module Make = Key end
module Maker : WITH_MAKER = struct module Make = Key end
let same : Maker.Make(Book).t = Book_key.fresh ()

(* Constraints must agree with what they replace. *)
module type STORE = sig module Order : Set.OrderedType type 'a t type size = int end
module type OF_STRINGS = STORE with module Order = String and type 'a t = 'a list
module type WITHOUT = STORE with module Order := Up
module type NO_ORDER = «STORE with module Order = Book» (* Missing *)
module type OTHER_SIZE = «STORE with type size = float» (* ConstraintDiffers *)
module type OTHER_ARITY = «STORE with type t = int» (* TypeArity *)
module type NO_SUCH = «STORE with module Colour = Book» (* NotInSignature *)
module type BROKEN = «KEYED with module N := Up» (* Missing *)

(* Packages agree if their signatures are equivalent, and a coercion may forget constraints. *)
module type SHOWN = sig type t val it : t end
module type ALSO_SHOWN = SHOWN
module type LIKE_SHOWN = sig type t val it : t end
module type RICHER = sig type t val it : t val more : int end
let renamed (m : (module SHOWN)) : (module ALSO_SHOWN) = m
let forgotten (m : (module SHOWN with type t = int)) = (m :> (module SHOWN))
let alike (m : (module SHOWN)) : (module LIKE_SHOWN) = m
let richer (m : «(module RICHER)») : «(module SHOWN)» = «m» (* Mismatch *)
let invented (m : «(module SHOWN)») = «(m :> (module SHOWN with type t = int))» (* NotSubtype *)
let enriched (m : «(module SHOWN)») = «(m :> (module RICHER))» (* NotSubtype *)

(* Recursive modules. *)
module rec Node : sig type t = { edges : Nodes.t } val compare : t -> t -> int end = struct
  type t = { edges : Nodes.t }
  let compare a b = Nodes.compare a.edges b.edges
end
and Nodes : (Set.S with type elt = Node.t) = Set.Make (Node)
let leaf = Nodes.singleton { Node.edges = Nodes.empty }
module rec Early : sig module type S = sig end end = Early and Late : «Early.S» = struct end (* RecursiveReference *)
module rec Loop : sig «type t = Loop.t list» end = Loop (* Cyclic *)

(* The expected type chooses only among the constructors of the module that is named. *)
module Coin = struct type t = Heads | Tails let flip = function Heads -> Tails | Tails -> Heads end
module Token = struct type t = Heads | Tails | Edge end
module Same_coin = struct type t = Coin.t = Heads | Tails type other = Heads end
let by_type = Coin.flip Same_coin.Heads
let other_coin = «Coin.flip» «Token.Heads» (* Mismatch *)
let other_case (coin : «Coin.t») = match «coin» with «Token.Heads» -> 0 | _ -> 1 (* Mismatch *)

(* What abbreviates a type of an argument without a name is abstract. *)
module Lamps = Set.Make (struct type t = Lit | Unlit let compare = compare end)
module Levels = Set.Make (struct type t = int let compare = compare end)
let relit lamps = Lamps.add (Lamps.choose lamps) Lamps.empty
let one_level = Levels.singleton 1
let lit = Lamps.singleton «Lit» (* Unbound *)
