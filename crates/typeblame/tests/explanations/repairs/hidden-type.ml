module type BAG = sig
  type elt
  val single : elt -> elt list
end
module Bag (E : sig type t end) : BAG = struct
  type elt = E.t
  let single elt = [ elt ]
end
module Words = Bag (String)
let one = Words.single "one"
