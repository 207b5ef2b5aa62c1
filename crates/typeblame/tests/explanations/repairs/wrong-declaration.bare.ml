type token = Plus | Number
let value = function Number n -> n + 0 | Plus -> 0
let one = Number 1
