type person = { name : string; home : float * float }
let greet person = "Hello, " ^ person.home
