let next_age (age : int) = age +. 1
