module Sink : sig type +'a t end = struct type 'a t = 'a -> unit end
module Handle : sig type t [@@immediate] end = struct type t = string end
module Key : sig type !'a t end = struct type 'a t = int end
module Id : sig type t = Id of int end = struct type t = private Id of int end
module Pair : sig type t = Pair of int * int end = struct type t = Pair of (int * int) end
module Size : sig type t = int end = struct type t end
module Box : sig type 'a t end = struct type t end
