module Log : sig val level : unit -> int end = struct
  let level ?(default = 1) () = default
end
