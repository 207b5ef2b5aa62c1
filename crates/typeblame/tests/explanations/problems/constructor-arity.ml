type shape = Rectangle of float * float

let square = Rectangle
