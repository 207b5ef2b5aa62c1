module Squares = struct
  let unit_side = 1
  let area side = side * side
end

let areas = List.map area [ unit_side; 2 ]
