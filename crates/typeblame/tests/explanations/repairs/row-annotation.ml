let label (shape : < name : string >) = shape#name
let text = label (object method name = "dot" method size = 1 end)
