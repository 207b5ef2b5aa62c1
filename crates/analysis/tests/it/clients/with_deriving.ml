type colour = Red | Mix of colour * colour [@@deriving show, eq, ord]

module Point = struct
  type t = { x : int; y : int } [@@deriving show, make]
end

let same = equal_colour Red (Mix (Red, Red)) && compare_colour Red Red = 0
let text = show_colour Red ^ Point.show (Point.make ~x:1 ~y:2) ^ [%show: int list] [ 1 ]
let () = Format.printf "%a" pp_colour Red
let origin = { Point.x = 0; y = 0 }
