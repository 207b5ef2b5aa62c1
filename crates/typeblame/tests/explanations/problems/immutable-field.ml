type point = { x : int; y : int }

let reset point = point.x <- 0
