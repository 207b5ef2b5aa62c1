let identity : 'a. 'a -> 'a = fun x -> x + 0
