let quadruple n = double (double n)
let double n = 2 * n
