let square_area (side : int) = side ** 2
