module type T = sig type t end
module type ORDERED = sig type t val compare : t -> t -> int end
module Int_t = struct type t = int let compare = compare end
module Box (X : T) : sig type t val wrap : X.t -> t end = struct type t = X.t list let wrap x = [ x ] end
module A = Box (Int_t)
module B = Box (Int_t)
let same : A.t = B.wrap 1
let by_path : Box(Int_t).t = A.wrap 1
module Fresh () : sig type t val v : t end = struct type t = int let v = 0 end
module F1 = Fresh ()
module F2 = Fresh ()
module Nested () = Fresh ()
module Kept (X : T) = struct type t = X.t let id (x : t) = x end
module Ascribed = Kept ((Int_t : T))
let kept = Ascribed.id 1
module type WITH_PATH = sig module Cell (X : T) : T module Use (Y : T) : sig val id : Cell(Y).t -> Cell(Y).t end end
module With_path : WITH_PATH = struct module Cell (X : T) = struct type t = X.t list end module Use (Y : T) = struct let id (l : Cell(Y).t) = List.rev l end end
module type STORE = sig type t type finder := int -> t option val hook : finder -> t end
module Store : STORE = struct type t = unit let hook _ = () end
module Other_store : module type of Store = struct type t = int let hook f = Option.get (f 0) end
module Rows = struct type 'a reader = ([> `Read ] as 'a) list end
module Uses_rows : sig module R : module type of Rows val id : (_ R.reader as 'a) -> 'a end = struct module R = Rows let id (r : _ R.reader) = r end
module rec Node : sig type t = private { size : int } val make : int -> t end = struct type t = { size : int } let make size = Check.sound { size } end
and Check : sig val sound : Node.t -> Node.t end = struct let sound n = n end
module rec Even : sig val is : int -> bool end = struct let is n = n = 0 || Odd.is (n - 1) end
and Odd : sig val is : int -> bool end = struct let is n = n <> 0 && Even.is (n - 1) end
module rec Tree : sig type t = Leaf | Fork of Forest.t val compare : t -> t -> int end = struct type t = Leaf | Fork of Forest.t let compare = compare end
and Forest : Set.S with type elt = Tree.t = Set.Make (Tree)
module type VALUE = sig type t val v : t end
module type INT_VALUE = VALUE with type t = int
let one : (module INT_VALUE) = (module struct type t = int let v = 1 end)
let ones : (module VALUE with type t = int) list = [ one ]
let value (type a) (module V : VALUE with type t = a) = V.v
let bare = let (module V) = one in V.v + 1
let pair_of_modules = let (module V : INT_VALUE), (module W : INT_VALUE) = (module (val one)), (module (val one)) in V.v + W.v
module type NUMBER = sig val x : int end
module type TEXT = sig val x : string end
module type NUMBER_AGAIN = sig val x : int end
let number = (module struct let x = 1 end : NUMBER)
let number_again : (module NUMBER_AGAIN) = number
module type ABSTRACT = sig module type S module M : S end
module Pass (X : ABSTRACT) : X.S = X.M
module Passed = Pass (struct module type S = NUMBER module M = struct let x = 1 end end)
module type ALIASED = sig module M : sig module N : sig end end module Inner = M.N end
module Target = struct module N = struct let y = 1 end end
module Followed : ALIASED with module M := Target = struct module Inner = Target.N end
let followed = Followed.Inner.y
module Private_row : sig type t = private [> `A ] val v : t end = struct type t = [ `A | `B ] let v = `B end
module Any_row (X : sig type t = private [> `A ] end) = struct let a : X.t = `A end
module Rowed = Any_row (struct type t = [ `A | `C ] end)
let rowed : [ `A | `C ] = Rowed.a
module Memo (K : T) = struct let table = ref [] let add (k : K.t) v = table := (k, v) :: !table end
module Memoized = Memo (Int_t)
let () = Memoized.add 1 "one"
module Higher (F : functor (X : T) -> T) (X : T) = F (X)
module Twice = Higher (Box) (Int_t)
module type ORDER = sig val a : int val b : int end
module Including = struct include Int_t type t = string end
module Sorted (O : ORDERED) = struct let sort = List.sort O.compare end
let sorted = let module S = Sorted (String) in S.sort [ "b"; "a" ]
let local_row = let module M = struct type t = [ `A ] let x : t = `A end in M.x
let () = «Memoized.add» 2 «2.0» (* Mismatch *)
let generated : «F1.t» = «F2.v» (* Mismatch *)
module Given = «Fresh (Int_t)» (* GenerativeWithArgument *)
type no_path = «Fresh(Int_t).t» (* GenerativeInPath *)
module Inside (X : T) = «Fresh ()» (* GenerativeInApplicative *)
module Unpacking (X : sig val m : (module VALUE) end) = «(val X.m)» (* GenerativeInApplicative *)
module Lacking = «Sorted (struct type t = int end)» (* Missing *)
module Structure = «Int_t (Int_t)» (* NotAFunctor *)
let unapplied = «Box.wrap» (* FunctorHasNoContents *)
let texts : «(module TEXT)» = «number» (* Mismatch *)
let no_type = «(module Int_t)» (* UnknownPackageType *)
let escaping (m : (module VALUE)) = let (module V) = m in «V.v» (* Escape *)
module Confused (X : ABSTRACT) (Y : ABSTRACT) : «X.S» = «Y.M» (* AbstractModuleType *)
module Looked_into (X : ABSTRACT) = struct open «X.M» end (* AbstractHasNoContents *)
module Permuted : «sig module type S = ORDER end» = «struct module type S = sig val b : int val a : int end end» (* Differs *)
module Not_in_row : «sig type t = private [> `A ] end» = «struct type t = [ `B ] end» (* Differs *)
module rec Cyclic : «sig type t = Cyclic.t list end» = Cyclic (* Cyclic *)
module rec New_type : «sig type t = int end» = «struct type t = A end» (* Differs *)
module type NO_SUCH = T with type «u» = int (* NotInSignature *)
module type ARITY = T with type 'a «t» = 'a list (* TypeArity *)
module type ALIAS_BROKEN = sig module M : T module N = M end with type «M.t» := int (* SubstitutionInAliased *)
module type PACKED = sig module type S val m : (module S) end with module type «S» := sig end (* SubstitutionInPackage *)
let row_as_tag : [ `A ] = local_row
let row_as_int = «local_row + 1» (* Mismatch *)
module Too_narrow : «sig val id : 'a -> 'a end» = struct let id «x = x + 0» end (* Signature *)
let sealed = «A.wrap 1 + 1» (* Mismatch *)
