
type 'a t = 'a list constraint 'a = int
val f : ?a:int -> [< `A | `B > `A ] -> (module S with type t = int)
module M : functor (X : S) -> module type of X
include S with module N := M
type u := int
class c : int -> object end
