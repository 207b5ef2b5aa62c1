let count (names : string list) = List.length names
let report names = 1 + List.hd (count names)
