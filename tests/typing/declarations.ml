type wrapped = W of float [@@unboxed]
type boxed_field = { only : string } [@@unboxed]
type inline_unboxed = I of { field : int } [@@unboxed]
type packed = P : 'a list -> packed [@@unboxed]
type colour = Red | Green [@@immediate]
type number = int [@@immediate]
type flag = [ `On | `Off ] [@@immediate]
type thin = T of int [@@unboxed] [@@immediate]
external add : (float [@unboxed]) -> (float [@unboxed]) = "add" "add_native"
external count : (int [@untagged]) -> int = "count" "count_native"
external plain : int -> int = "plain" [@@noalloc]
type !'a told = 'a list
type !'a opaque
type _ holder = H : 'a -> 'a opaque holder
type +'a producer = unit -> 'a
type -'a consumer = 'a -> unit
type +'a box = Box : 'a -> 'a box
type 'a ignored = int
type 'a hiding
type 'a nested = [ `Nil | `Cons of 'a * 'a nested ]
type 'a left = < right : 'a right > and 'a right = < left : 'a left >
type 'a growing = Nil | Cons of 'a * ('a * 'a) growing
type 'a listed = 'a constraint 'a = 'b list
type of_ints = int list listed
type 'a opened = [> `A ] as 'a
type message = ..
type message += Text of string | Count of int
type message += Words = Text
type alias = message = ..
type locked = private ..
type +'a extensible = ..
type 'a extensible += Holds of 'a
type original = A | B of int
type copy = original = A | B of int
type fields = { x : int; y : int }
type fields_copy = fields = { x : int; y : int }
type row = private [> `A ]
type methods = private < size : int; .. >
let size_of (m : methods) = m#size
let is_a : row -> bool = function `A -> true | _ -> false
type inline = Point of { px : int; mutable py : int }
let move (Point p) = p.py <- p.px
let again (Point p) = Point p
let shifted (Point p) = Point { p with px = 1 }
exception Failed of string
exception Again = Failed
let constructor = [%extension_constructor Text]
type repeated = < a : int; a : int >
«type two = A1 | B1 [@@unboxed]» (* X *)
«type none = C1 [@@unboxed]» (* X *)
«type pair = D1 of int * int [@@unboxed]» (* X *)
«type changing = { mutable m : int } [@@unboxed]» (* X *)
type «any» = Any : 'a -> any [@@unboxed] (* X *)
type «any_hidden» = Hidden : 'a hiding -> any_hidden [@@unboxed] (* X *)
type «text» = string [@@immediate] (* X *)
type «carrying» = Carry of int [@@immediate] (* X *)
external bad_unboxed : («int» [@unboxed]) -> int = "a" "b" (* X *)
external bad_untagged : («float» [@untagged]) -> int = "a" "b" (* X *)
«external one_name : (float [@unboxed]) -> int = "a"» (* X *)
type !'a «lost» = int (* X *)
type _ «undeducible» = U : 'a -> 'a hiding undeducible (* X *)
type +'a «backwards» = 'a -> unit (* X *)
type -'a «forwards» = 'a list (* X *)
type +'a «stored» = 'a ref (* X *)
type +_ «indexed» = Ix : int indexed (* X *)
type 'a extensible += «Eats» of ('a -> unit) (* X *)
type «cyclic» = «cyclic» list (* X *)
type «one» = «other» * int and other = «one» option (* X *)
type 'a «irregular» = [ `Cons of 'a list irregular ] (* X *)
type 'a «there» = < back : 'a back > and 'a back = < there : int there > (* X *)
type «not_list» = int listed (* X *)
type «free_row» = [> `A ] (* X *)
type free = «'a» list (* X *)
type «'_a» weak_name = Weak of «'_a» (* X *)
«type original += Late» (* X *)
«type locked += Key» (* X *)
type message += Wrong = «Not_found» (* X *)
type «reordered» = original = B of int | A (* X *)
type «retyped» = fields = { x : int; y : float } (* X *)
type 'a «extra» = original = A | B of int (* X *)
type «boxing» = wrapped = W of float (* X *)
type belongs = Elsewhere : «original» (* X *)
type doubled = Same | «Same» (* X *)
type doubled_field = { f : int; «f» : int } (* X *)
type conflict = «< a : int; a : string >» (* X *)
type exact = private «[< `A > `A ]» (* X *)
let escapes (Point «p») = «p» (* X *)
let forged : «row» = «`B» (* X *)
let shut (m : «methods») = («m» : «< size : int >») (* X *)
let not_extension = «[%extension_constructor A]» (* X *)
module Twice = struct type t = int type «t» = string end (* X *)
module Exceptions = struct exception E exception «E» end (* X *)
module type Modules = sig module M : sig end module «M» : sig end end (* X *)
module Boxed : «sig type t = K of int end» = «struct type t = K of int [@@unboxed] end» (* X *)
module Pointer : «sig type t [@@immediate] end» = «struct type t = string end» (* X *)
module Lossy : «sig type !'a t end» = «struct type 'a t = int end» (* X *)
module Defined : «sig external f : int -> int = "f" end» = «struct let f x = x end» (* X *)
module Renamed : «sig external f : int -> int = "f" end» = «struct external f : int -> int = "g" end» (* X *)
