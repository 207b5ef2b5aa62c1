type basic = [ `Circle of float | `Square of float ]
let area : basic -> float = function `Circle r -> r *. r | `Square s -> s *. s
let any = function `Rect (w, h) -> w *. h | other -> area other
