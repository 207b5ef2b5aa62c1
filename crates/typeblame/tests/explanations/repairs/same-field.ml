type person = { name : string; age : int }
type pet = { name : string; legs : int }
let describe someone = someone.name ^ string_of_int someone.age
