module Shapes = struct let size (width, height) = width * height end
let size text = String.length text
open Shapes
let letters = size "four"
