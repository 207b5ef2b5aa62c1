module Counter : sig
  val start : int
end = struct end
