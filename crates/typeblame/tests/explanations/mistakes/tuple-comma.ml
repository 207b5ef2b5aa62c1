let distance (x, y) = abs x + abs y
let far = distance (3; 4)
