let Double n = 2 * n
let four = Double 2
