let length_or_zero : string option -> int = function
  | None -> 0
  | Some text -> Some (String.length text)
