type shape = Circle of float | Rectangle of float * float

let width = function
  | Circle radius -> 2.0 *. radius
  | Rectangle width -> width
