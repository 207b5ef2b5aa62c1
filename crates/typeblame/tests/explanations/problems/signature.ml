module Counter : sig
  val start : int
end = struct
  let start = "zero"
end
