let area width height = width *. height

let hall = area 2.5 3.0
let kitchen = area 3.5 4.0
let study = area 4.5 5.0
let cellar = area 5.5 6.0
let attic = area 6.5 3.0
let porch = area 7.5 4.0
let garage = area 8.5 5.0
let pantry = area 9.5 6.0
let lounge = area 10.5 3.0
let nursery = area 11.5 4.0
