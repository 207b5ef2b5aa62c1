type point = { x : int; y : int }
type label = { x : string; mutable seen : bool }
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
type shape = Leaf | Box of { width : int; mutable height : int }
type 'a cell = { value : 'a; count : int }
type id = { id : 'a. 'a -> 'a }
type event = ..
type event += Key of char
type sealed = private Sealed of int
exception Stop of point
let by_annotation (p : point) = p.x + 1
let by_fields { x; y } = x + y
let by_default l = l.x ^ ""
let rec size : _ tree -> int = function Leaf -> 0 | Node (l, _, r) -> size l + 1 + size r
let grow = function Box b -> b.height <- b.width; Box { b with width = 1 } | Leaf -> Leaf
let retype c = { c with value = "text" }
let retyped = retype { value = 1; count = 0 }
let twice { id } = id 1, id true
let identity = { id = (fun x -> x) }
let key = function Key c -> c | _ -> raise (Stop { x = 0; y = 0 })
let unseal (Sealed n) = n
let f p = «p.x» «+» 1 (* Mismatch *)
let p : point = «{ x = 1 }» (* MissingFields *)
type fixed = { «at» : int } let f (p : fixed) = «p.at <- 1» (* Immutable *)
let f () = let found = [] in «found <- [ 1 ]» (* NotAnInstanceVariable *)
let t = «Node (Leaf, 1)» (* ConstructorArity *)
let f = function «Node (_, _)» -> 1 | _ -> 0 (* ConstructorArity *)
let only_int = { id = (fun x -> «x + 1») } (* Mismatch *)
let s = «Sealed 1» (* Private *)
let f (p : point) = «p.z» (* NotInType *)
let p = «{ y = 1; y = 2; x = 3 }» (* Duplicate *)
type «cyclic» = cyclic list (* Cyclic *)
type loose = Loose of «'a» (* Unbound *)
type +'a «sink» = 'a -> unit (* Variance *)
let l : «(int, int) list» = [] (* TypeArity *)

module Group = struct type first = Same of int and second = Same of bool let inside = Same 1 end
let outside = Group.Same true
type «copy» = point = { x : int; y : float } (* ReexportDiffers *)
type 'a «growing» = [ `Next of 'a list growing ] (* Irregular *)
