module Queue : sig
  val is_empty : 'a list -> bool
end = struct
  let isEmpty queue = queue = []
end
