type colour = Red | Green
type size = Small | Large

let colour : colour = Small
