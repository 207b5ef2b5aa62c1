module type ZERO = sig type t val zero : t end
module Api : sig module Make (X : ZERO) : sig end end = struct
  module Make (X : sig include ZERO val one : t end) = struct end
end
