module type T = sig type t end
module type ORDER = sig type t val compare : t -> t -> int end
module Use (Make : functor (O : ORDER) -> Set.S with type elt = O.t) = struct module Words = Make (String) type t = Make (String).t end
module Used = Use (Set.Make)
let same (words : Used.Words.t) : Set.Make (String).t = words
let word = Used.Words.singleton "a"
let other (words : Used.t) : «Set.Make (Int).t» = «words» (* Mismatch *)
module Fix (F : T -> T) = struct module rec Fixed : T with type t = F (Fixed).t = F (Fixed) end
module Natural = Fix (functor (X : T) -> struct type t = Zero | Next of X.t end)
module Endless = «Fix (functor (X : T) -> struct type t = X.t option end)» (* Cyclic *)
module Takes (X : T) = struct let take (_ : X.t) = () end
module Takes_int = Takes (struct type t = int end)
module Nameless = Takes («struct type t = Own end») (* NamelessArgument *)
module Fresh () = struct type t end
module Given = «Fresh ((Int : T))» (* GenerativeWithArgument *)
module type ABSTRACT = sig module type S module M : S end
module Pass (X : ABSTRACT) = X.M
module Passed = Pass (struct module type S = sig type t val x : t end module M = struct type t = int let x = 1 end end)
let passed = Passed.x
let lacking = «Passed.y» (* Unbound *)
module Short = «Pass (struct module type S = sig val x : int end module M = struct end end)» (* Missing *)
module type HOLDER = sig module M : sig val x : int end end
module type WRONG_MODULE = HOLDER with module «M» = Int (* Missing *)
module type TWICE = sig type t «include T» end (* Redefined *)
module type HIDES = sig include T type t = int end
module type NAMED = sig module type S = T end
module type OTHER = NAMED with module type «S» = ORDER (* ConstraintDiffers *)
module type PACKS = sig «module type S := sig end» val x : (module S) end (* SubstitutionInPackage *)
module rec Own : sig module M : sig end end with module «M» = Own = struct module M = Own end (* RecursiveReference *)
module rec Tree : sig type t = Node of Forest.t val compare : t -> t -> int end = struct type t = Node of Forest.t let compare = compare end
and Forest : Set.S with type elt = Tree.t = Set.Make (Tree)
module rec Bush : «sig type «t» = Node of int end» = struct type «t» = Node of string end (* Differs *)
module type VALUE = sig type t val v : t end
let unpacked (type a) (module V : VALUE with type t = a) = V.v
let annotated (packed : (module VALUE with type t = int)) = let (module V : VALUE with type t = _) = packed in V.v + 1
let open_package «(module V : VALUE with type t = 'a) = V.v» (* IncompletePackage *)
type no_such = (module VALUE with type «u» = int) (* NotInSignature *)
let narrowed (packed : (module VALUE)) = «(packed :> (module T))» (* NotSubtype *)
type (_, _) eq = Refl : ('a, 'a) eq
type _ ty = Int : int ty | Bool : bool ty
let refuted : (int, bool) eq -> unit = function _ -> .
let refuted_part (value : (int, (int, bool) eq) result) = match value with Ok n -> n | Error _ -> .
let refuted_pair : type a. a ty * a ty -> int = function Int, Int -> 0 | Bool, Bool -> 1 | _ -> .
let possible : (int, int) eq -> unit = «function _ -> .» (* NotRefuted *)
let possible_pair : type a b. a ty * b ty -> int = «function Int, Int -> 0 | Bool, Bool -> 1 | _ -> .» (* NotRefuted *)
let not_forced (value : (int, bool) eq Lazy.t) = «match value with lazy _ -> .» (* NotRefuted *)
let no_head (type a) (value : «a») = «match value with Int -> 0» (* Mismatch *)
let ambiguous (type a b) (eq : (a, b) eq) = «match eq, [] with Refl, [ (_ : a) | (_ : b) ] -> 0 | _ -> 1» (* AmbiguousPattern *)
type any = Any : 'a -> any
let with_attribute () = let[@inline] «Any _» = Any 1 in () (* ExistentialInDefinition *)
type point = Point of { x : int; y : int }
let moved (Point p) = Point { p with x = 1 }
let not_from_pattern «p = Point { p with x = 1 }» (* NotAnInlineRecord *)
let wrapped (Point «p») = «Some p» (* InlineRecordEscapes *)
let annotated_record (Point «(p : _)») = p.x (* AnnotatedInlineRecord *)
type loop = Loop of loop [@@unboxed]
let rec unboxed_loop = «Loop unboxed_loop» (* RecursiveValueNeeded *)
type «not_immediate» = Again of not_immediate [@@unboxed] [@@immediate] (* NotImmediate *)
type «abbreviation = int» [@@unboxed] (* NotUnboxable *)
external whole : «int -> float» [@unboxed] = "a" "b" (* MisplacedPassing *)
external deep : «int -> (float [@unboxed]) * float» = "a" "b" (* MisplacedPassing *)
type ab = [ `A | `B ]
let too_many (tag : «[ `A ]») = «match tag with #ab -> 1» (* Mismatch *)
type json = [ `Null | `List of json list ]
let not_json = «function `List [ `A ] -> 0 | #json -> 1» (* Mismatch *)
type loose_row = Rows of «[> `A ]» list (* UnboundVariable *)
type «loose_variable» = 'a constraint 'a = 'b list (* UnboundVariable *)
type 'a wrapped = < it : 'a > and «in_itself» = in_itself wrapped (* Cyclic *)
type ('a, 'b) equal constraint 'a = 'b and ('a, 'b) «unequal» = ('a, 'b) equal (* ConstraintNotMet *)
type 'a mutual = [ `A of 'a other * 'a other * 'a other ] and 'a other = [ `B of 'a mutual * 'a mutual * 'a mutual ]
type _ «uses_mutual» = Uses : 'a -> 'a mutual uses_mutual (* VariableNotDeducible *)
class virtual base = object method virtual size : int method name = "base" end
class child = object inherit base as super method size = 0 method both = super#name end
class orphan = object inherit base as super method size = 0 method twice = 2 * «super#size» end (* NotInherited *)
class type sized = object method size : int end
let of_type = new «sized» (* IsClassType *)
let reported = «[%ocaml.error "no"]» (* ErrorNode *)
type 'a packed = (module VALUE with type t = 'x) constraint 'a = < t : 'x >
type any_packed = Packed : 'b packed -> any_packed
let opened (Packed (module V)) = ignore V.v
module Only_type : sig class type counter = object method n : int end end = struct class counter (n : int) = object method n = n end end
type no_parameter = private { size : «_» } (* WildcardInDeclaration *)
module rec Gives : sig module type S = sig end end = struct module type S = sig end end and Takes : «Gives.S» = struct end (* RecursiveReference *)
class own_type = object (_ : #«own_type») method n = 1 end (* NotYetDefined *)
