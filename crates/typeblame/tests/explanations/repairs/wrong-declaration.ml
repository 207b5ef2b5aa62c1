type item = { name : string; weight : int }
let heavy item = item.weight > 2.5
let doubled item = item.weight *. 2.0
let feather = { name = "feather"; weight = 0.01 }
