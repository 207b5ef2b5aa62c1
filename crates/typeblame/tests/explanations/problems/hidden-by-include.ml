module type SHOW = sig type t val show : t -> string end
module type HASH = sig type t val hash : t -> int end
module type KEY = sig
  include SHOW
  include HASH
end
