let area radius =
  square = radius *. radius;
  3.14 *. square
