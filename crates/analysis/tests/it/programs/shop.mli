val pair : 'a -> 'a * 'a
val remember : Stock.item -> unit
val half : float
