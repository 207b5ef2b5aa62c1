module Shapes = struct
  type shape = Dot | Box of int
  let area = function Dot -> 0 | Box n -> n * n
end

let areas = List.map area [ Dot; Box 2 ]
