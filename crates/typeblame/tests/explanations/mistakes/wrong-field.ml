type person = { name : string; age : int }
let greet person = "Hello, " ^ person.age
