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
«type two = A1 | B1 [@@unboxed]» (* NotUnboxable *)
«type none = C1 [@@unboxed]» (* NotUnboxable *)
«type pair = D1 of int * int [@@unboxed]» (* NotUnboxable *)
«type changing = { mutable m : int } [@@unboxed]» (* NotUnboxable *)
type «any» = Any : 'a -> any [@@unboxed] (* NotSeparable *)
type «any_hidden» = Hidden : 'a hiding -> any_hidden [@@unboxed] (* NotSeparable *)
type «text» = string [@@immediate] (* NotImmediate *)
type «carrying» = Carry of int [@@immediate] (* NotImmediate *)
external bad_unboxed : («int» [@unboxed]) -> int = "a" "b" (* CannotPassUnboxed *)
external bad_untagged : («float» [@untagged]) -> int = "a" "b" (* CannotPassUntagged *)
«external one_name : (float [@unboxed]) -> int = "a"» (* NoNativeName *)
type !'a «lost» = int (* NotInjective *)
type _ «undeducible» = U : 'a -> 'a hiding undeducible (* VariableNotDeducible *)
type +'a «backwards» = 'a -> unit (* Variance *)
type -'a «forwards» = 'a list (* Variance *)
type +'a «stored» = 'a ref (* Variance *)
type +_ «indexed» = Ix : int indexed (* VarianceOfConstructor *)
type 'a extensible += «Eats» of ('a -> unit) (* VarianceOfConstructor *)
type «cyclic» = «cyclic» list (* Cyclic *)
type «one» = «other» * int and other = «one» option (* Cyclic *)
type 'a «irregular» = [ `Cons of 'a list irregular ] (* Irregular *)
type 'a «there» = < back : 'a back > and 'a back = < there : int there > (* Irregular *)
type «not_list» = int listed (* ConstraintNotMet *)
type free_row = «[> `A ]» (* UnboundVariable *)
type free = «'a» list (* Unbound *)
type «'_a» weak_name = Weak of «'_a» (* WeakVariableName *)
«type original += Late» (* NotExtensible *)
«type locked += Key» (* ExtendsPrivate *)
type message += Wrong = «Not_found» (* RebindsOtherType *)
type «reordered» = original = B of int | A (* ReexportDiffers *)
type «retyped» = fields = { x : int; y : float } (* ReexportDiffers *)
type 'a «extra» = original = A | B of int (* ReexportDiffers *)
type «boxing» = wrapped = W of float (* ReexportDiffers *)
type belongs = Elsewhere : «original» (* OtherResultType *)
type doubled = Same | «Same» (* Duplicate *)
type doubled_field = { f : int; «f» : int } (* Duplicate *)
type conflict = «< a : int; a : string >» (* RepeatedWithOtherType *)
type exact = private «[< `A > `A ]» (* StaticPrivateRow *)
let escapes (Point «p») = «p» (* InlineRecordEscapes *)
let forged : «row» = «`B» (* Mismatch *)
let shut (m : «methods») = («m» : «< size : int >») (* Mismatch *)
let not_extension = «[%extension_constructor A]» (* NotAnExtension *)
module Twice = struct type t = int type «t» = string end (* Redefined *)
module Exceptions = struct exception E exception «E» end (* Redefined *)
module type Modules = sig module M : sig end module «M» : sig end end (* Redefined *)
module Boxed : «sig type t = K of int end» = «struct type t = K of int [@@unboxed] end» (* Differs *)
module Pointer : «sig type t [@@immediate] end» = «struct type t = string end» (* Differs *)
module Lossy : «sig type !'a t end» = «struct type 'a t = int end» (* Differs *)
module Defined : «sig external f : int -> int = "f" end» = «struct let f x = x end» (* Differs *)
module Renamed : «sig external f : int -> int = "f" end» = «struct external f : int -> int = "g" end» (* Differs *)
external row_untagged : («flag» [@untagged]) -> int = "a" "b" (* CannotPassUntagged *)
