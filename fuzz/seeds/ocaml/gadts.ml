type _ e = I : int -> int e | P : (_ e as 'a) * 'b e -> 'b e
let rec ev : type a. a e -> a = function I n -> n | P (_, b) -> ev b | _ -> .
type x = .. type x += K of int
type p = private int external id : 'a -> 'a = "%identity"
let f g = match g () with x -> x | exception _ -> 1 | effect E, k -> 2