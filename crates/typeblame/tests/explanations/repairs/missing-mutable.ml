type counter = { hits : int }
let reset counter = counter.hits <- 0
