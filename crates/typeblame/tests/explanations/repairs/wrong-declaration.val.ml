module Timer : sig
  val elapsed : 'a -> float
end = struct
  let elapsed start = 10.0 -. start
end
