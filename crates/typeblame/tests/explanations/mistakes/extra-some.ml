let length_or_zero = function
  | None -> 0
  | Some text -> Some (String.length text)
