type shape = Circle of float | Square of float
type border = Round of float | Thin
let frame : border list = [ Thin; Circle 2.0 ]
