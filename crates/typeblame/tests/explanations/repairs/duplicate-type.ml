type colour = Red | Green
let flip = function Red -> Green | Green -> Red
type colour = Red | Green
let start : colour = Red
let next = flip start
